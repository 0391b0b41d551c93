#include "nav/init/level_ground.h"

#include <complex>

#include <Eigen/SparseCholesky>

#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

// On level ground, with complex numbers for north and east, a view at c sees a point at c + z u. Here u is the levelled
// ray's offset for each metre down, and z is the height times the heading's correction. A match says
// c1 + z1 u1 = c2 + z2 u2, which is linear: no heading needs a starting value.
namespace triptych::nav {
namespace {

using Complex = std::complex<double>;
using Offsets = std::vector<std::pair<Complex, Complex>>;

constexpr double kLevelnessShare = 0.05;  // Of the height: what relief and tilt errors move a point by.

std::optional<Complex> levelledOffset(const Block& block, int view, const Vector2d& pixel) {
  const View& seen_by = block.views[view];
  const Vector3d ray =
      block.lenses[seen_by.lens].camera.ray({seen_by.attitude_prior.world_from_camera}, pixel).direction;
  if (ray.z() < std::cos(radians(75))) return std::nullopt;
  return Complex(ray.x(), ray.y()) / ray.z();
}

/// Relief and errors shrink with the ground that a view covers. This is one for any usual lens.
double narrownessOf(const Block& block, int view) {
  return std::min(4 * block.cameraOf(view).halfWidth(), 1.0);
}

Offsets sampleOffsets(const Block& block, const ViewPair& pair) {
  Offsets offsets;
  for (const auto& pixels : pair.fewPixels()) {
    const auto first = levelledOffset(block, pair.first, pixels.first);
    const auto second = levelledOffset(block, pair.second, pixels.second);
    if (first && second) offsets.emplace_back(*first, *second);
  }
  return offsets;
}

/// Linear least squares on c and z of every view, which lie at 2 i and 2 i + 1.
class PlaneEquations {
 public:
  explicit PlaneEquations(std::size_t views) : right_(Eigen::VectorXcd::Zero(2 * static_cast<Eigen::Index>(views))) {}

  void addPrior(int unknown, Complex value, double sigma) {
    right_[unknown] += value / square(sigma);
    entries_.emplace_back(unknown, unknown, 1 / square(sigma));
  }

  void addPair(const ViewPair& pair, const Offsets& offsets, double sigma) {
    if (offsets.empty()) return;
    Eigen::Matrix4cd products = Eigen::Matrix4cd::Zero();
    for (const auto& [u1, u2] : offsets) {
      const Eigen::RowVector4cd row(1.0, u1, -1.0, -u2);
      products += row.adjoint() * row;
    }
    const std::array unknowns{2 * pair.first, 2 * pair.first + 1, 2 * pair.second, 2 * pair.second + 1};
    for (int i = 0; i < products.size(); ++i)
      entries_.emplace_back(unknowns[i % 4], unknowns[i / 4], products(i) / square(sigma));
  }

  [[nodiscard]] Eigen::VectorXcd solve() const {
    Eigen::SparseMatrix<Complex> normal(right_.size(), right_.size());
    normal.setFromTriplets(entries_.begin(), entries_.end());
    return Eigen::SimplicialLDLT<Eigen::SparseMatrix<Complex>>(normal).solve(right_);
  }

 private:
  std::vector<Eigen::Triplet<Complex>> entries_;
  Eigen::VectorXcd right_;
};

/// A pair's usual miss on the ground, as a share of its views' height.
double residualShare(const Eigen::VectorXcd& solution, const ViewPair& pair, const Offsets& offsets) {
  if (offsets.empty()) return 0;
  const auto first = solution.segment<2>(2L * pair.first);
  const auto second = solution.segment<2>(2L * pair.second);
  std::vector<double> residuals;
  for (const auto& [u1, u2] : offsets)
    residuals.push_back(std::abs(first[0] + first[1] * u1 - second[0] - second[1] * u2));
  return 2 * median(std::move(residuals)) / (std::abs(first[1]) + std::abs(second[1]));
}

}  // namespace

Placement placeOnLevelGround(Block& block, std::span<const ViewPair> pairs, std::span<const double> heights,
                             double height_sigma_share) {
  std::vector<Offsets> offsets;
  for (const ViewPair& pair : pairs) offsets.push_back(sampleOffsets(block, pair));
  std::vector<double> residuals(pairs.size(), 0);
  std::vector<Complex> expected(heights.begin(), heights.end());
  Eigen::VectorXcd solution;

  constexpr int kRounds = 8;
  constexpr double kRobustSigmas = 5;
  for (int round = 0; round < kRounds; ++round) {
    // Headings are all but free in the first round. After it, the prior keeps each heading found and guards the height,
    // which least squares would otherwise shrink.
    PlaneEquations equations(block.views.size());
    for (int i = 0; i < std::ssize(block.views); ++i) {
      const PositionPrior& prior = block.views[i].position_prior;
      const Complex recorded(prior.position.x(), prior.position.y());
      // A position that the pairs contradict loses weight, or a jump of the receiver's would tear the block apart.
      const double off_m = round > 0 && prior.is_measured ? std::abs(solution[2L * i] - recorded) : 0;
      equations.addPrior(2 * i, recorded, prior.sigma_h * (1 + square(off_m / (kRobustSigmas * prior.sigma_h))));
      // A narrow view shows little of its heading, and the adjustment is slow to swing it round.
      const double sigma_heading = block.views[i].attitude_prior.sigma_heading;
      const bool keeps_heading = narrownessOf(block, i) < 0.5 && sigma_heading < radians(3);
      equations.addPrior(2 * i + 1, keeps_heading ? heights[i] : expected[i],
                         heights[i] * (keeps_heading ? sigma_heading
                                       : round == 0  ? 10
                                                     : height_sigma_share));
    }
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      // A pair's errors are mostly common to its matches, so it counts as four whatever their number.
      const double sigma = heights[pairs[k].first] *
                           std::hypot(kLevelnessShare * narrownessOf(block, pairs[k].first), residuals[k]) *
                           std::sqrt(static_cast<double>(offsets[k].size()) / 4);
      equations.addPair(pairs[k], offsets[k], sigma);
    }
    solution = equations.solve();
    for (std::size_t k = 0; k < pairs.size(); ++k) residuals[k] = residualShare(solution, pairs[k], offsets[k]);
    for (int i = 0; i < std::ssize(expected); ++i) expected[i] = std::polar(heights[i], std::arg(solution[2L * i + 1]));
  }

  Placement placement;
  for (int i = 0; i < std::ssize(block.views); ++i) {
    View& view = block.views[i];
    const Complex centre = solution[2L * i];
    const Complex turn = solution[2L * i + 1];
    view.world_from_camera = {expRotation({0, 0, std::arg(turn)}) * view.attitude_prior.world_from_camera,
                              {centre.real(), centre.imag(), view.position_prior.position.z()}};
    placement.heights.push_back(std::abs(turn));
  }
  constexpr double kFalsePairShare = 0.3;
  for (std::size_t k = 0; k < pairs.size(); ++k)
    placement.agrees.push_back(residuals[k] < kFalsePairShare * narrownessOf(block, pairs[k].first));
  // With no measured height, it is the ground that is level, and not the flight.
  if (std::ranges::none_of(block.views, [](const View& view) { return view.position_prior.is_measured; })) {
    for (std::size_t i = 0; i < block.views.size(); ++i)
      block.views[i].world_from_camera.position.z() =
          block.views[0].position_prior.position.z() + placement.heights[0] - placement.heights[i];
  }
  return placement;
}

}  // namespace triptych::nav
