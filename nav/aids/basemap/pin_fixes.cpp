#include "nav/aids/basemap/pin_fixes.h"

#include <complex>

#include <fmt/core.h>

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"
#include "nav/graph/graph_problem.h"
#include "nav/maps/map_tie.h"

namespace triptych::nav {
namespace {

constexpr double kPinGateSigmas = 4.5;

/// The ground at a pin's pixel, from its camera.
struct PinSight {
  Vector3d arm;
  Matrix2d noise;  ///< Of its place against the map's, north and east.

  /// The ground's place less the map's.
  [[nodiscard]] Vector2d miss(const WorldFrame& world, const Pose& pose, const MapPin& pin,
                              const Vector3d& shift) const {
    const Vector3d ground = pose.position + arm;
    return (ground - shift - world.toWorld({pin.place.lat_deg, pin.place.lon_deg, world.toGeodetic(ground).height_m}))
        .head<2>();
  }
  /// The Jacobian of that by the map's shift and the pose's error.
  [[nodiscard]] MatrixXd byErrors() const {
    MatrixXd jacobian(3, 9);
    jacobian << -Matrix3d::Identity(), Matrix3d::Identity(), -skew(arm);
    return jacobian.topRows(2);
  }
};

PinSight sightOf(const MapPin& pin, const Camera& camera, const Pose& pose, std::span<const Vector3d> points,
                 double height_m) {
  constexpr std::size_t kNearest = 7;
  constexpr double kLeastDescent = 0.05;
  constexpr double kClickSigma = 2;  // px
  const Ray ray = camera.ray(pose, pin.pixel);
  std::vector<std::pair<double, double>> by_angle;
  for (const Vector3d& point : points)
    by_angle.emplace_back(-ray.direction.dot((point - ray.origin).normalized()), point.z() - ray.origin.z());
  std::ranges::sort(by_angle);
  const bool has_points = by_angle.size() >= kNearest;
  std::vector<double> heights;
  for (std::size_t i = 0; has_points && i < kNearest; ++i) heights.push_back(by_angle[i].second);
  const Vector3d arm =
      ray.direction * (has_points ? median(heights) : height_m) / std::max(ray.direction.z(), kLeastDescent);
  const Vector2d by_range = (has_points ? 0.03 : 0.1) * arm.head<2>();
  return {arm, (square(pin.sigma_m) + square(kClickSigma * arm.norm() / camera.fx)) * Matrix2d::Identity() +
                   by_range * by_range.transpose()};
}

PinSight sightIn(const Block& block, int view, const MapPin& pin, double height_m) {
  std::vector<Vector3d> points;
  for (const TiePoint& point : block.points) {
    if (std::ranges::count(point.seen, view, &ImagePoint::view) > 0) points.push_back(point.position);
  }
  const View& own = block.views[view];
  return sightOf(pin, block.cameraOf(view), own.world_from_camera, points,
                 own.height_prior ? own.height_prior->height_m : height_m);
}

UpdateRecord recordOfPin(const MapPin& pin, const Vector2d& miss, const Matrix2d& covariance) {
  UpdateRecord record{.frames = {pin.frame}, .inliers = 1, .innovation_m = miss.norm(), .is_by_hand = true};
  record.chi_square = miss.dot(covariance.inverse() * miss);
  record.gate = chiSquareBound(2, kPinGateSigmas);
  record.accepted = record.check(
      Gate::atMost(kPinGate, *record.chi_square, *record.gate),
      fmt::format("the spot that was fixed by hand lies {:.0f} m from where all else puts it", miss.norm()));
  record.residuals = {{pin.place, miss.norm()}};
  return record;
}

}  // namespace

UpdateRecord applyPin(Filter& filter, const MapPin& pin, const Camera& camera, std::span<const Vector3d> landmarks,
                      std::optional<double> height_m, double shift_sigma_m) {
  if (!height_m)
    return {.frames = {pin.frame},
            .reason = "the ground's height is unknown",
            .gates = {Gate::atMost(kPinGate, 1, 0)},
            .is_by_hand = true};
  if (!filter.state().shifts.contains(kBasemap)) filter.addShift(kBasemap, shift_sigma_m * Vector3d(1, 1, 0));
  const std::vector blocks{BlockId::shift(kBasemap), BlockId::pose(pin.frame)};
  const PinSight sight = sightOf(pin, camera, filter.state().poses.at(pin.frame), landmarks, *height_m);
  const auto miss = [&] {
    return sight.miss(filter.world(), filter.state().poses.at(pin.frame), pin, filter.state().shifts.at(kBasemap));
  };
  const MatrixXd jacobian = sight.byErrors();
  UpdateRecord record =
      recordOfPin(pin, miss(), jacobian * filter.covariance(blocks) * jacobian.transpose() + sight.noise);
  if (!record.accepted) return record;
  filter.updateAbsolute({blocks, whitenedBy(sight.noise, jacobian), whitenedBy(sight.noise, -miss())});
  record.residuals[0].residual_m = miss().norm();
  return record;
}

void moveOntoPins(Block& block, ViewGroup& group, std::span<const MapPin> pins, WorldFrame& world, bool moves_origin,
                  double height_m) {
  using Complex = std::complex<double>;
  constexpr double kLeastSpread = 10;              // Sigmas of a click.
  std::vector<std::pair<Complex, Complex>> pairs;  // In the block, and on the map.
  Complex from;
  Complex to;
  double sigma_m = 0;
  double down = 0;
  for (const MapPin& pin : pins) {
    if (!group.holds[pin.frame]) continue;
    if (moves_origin && pairs.empty())
      world = WorldFrame({pin.place.lat_deg, pin.place.lon_deg, world.origin().height_m});
    const PinSight sight = sightIn(block, pin.frame, pin, height_m);
    const Vector3d ground = block.views[pin.frame].world_from_camera.position + sight.arm;
    const Vector2d place = world.toPlan(pin.place);
    pairs.emplace_back(Complex(ground.x(), ground.y()), Complex(place.x(), place.y()));
    from += pairs.back().first;
    to += pairs.back().second;
    sigma_m = std::sqrt(sight.noise.trace());
    down = ground.z();
  }
  if (pairs.empty()) return;
  from /= static_cast<double>(pairs.size());
  to /= static_cast<double>(pairs.size());
  Complex product;
  Vector2d spreads = Vector2d::Zero();
  for (const auto& [seen, place] : pairs) {
    product += std::conj(seen - from) * (place - to);
    spreads += Vector2d(std::norm(seen - from), std::norm(place - to));
  }
  const bool lie_apart = spreads.minCoeff() > square(kLeastSpread * sigma_m);
  const Complex similarity = lie_apart ? product / spreads.x() : 1;
  moveGroup(block, group, {from.real(), from.imag()}, {to.real(), to.imag()}, std::arg(similarity),
            std::abs(similarity));
  VectorXd variances = group.uncertainty.covariance.diagonal();
  variances.head<2>().setConstant(square(sigma_m));
  if (lie_apart) variances.tail<2>().setConstant(square(sigma_m) / spreads.y());
  group.uncertainty = {{to.real(), to.imag(), down}, variances.asDiagonal()};
  group.is_scale_guessed &= !lie_apart;
  group.is_anywhere = false;
  group.is_pinned = true;
}

std::vector<UpdateRecord> PinFactors::records(const FactorGraph& graph) const {
  std::vector<UpdateRecord> all;
  for (const auto& [view, pin, height_m] : pins_) {
    const PinSight sight = sightIn(graph.block, view, pin, height_m);
    const Vector3d& shift = graph.block.shifts[shift_].value;
    all.push_back(
        recordOfPin(pin, sight.miss(graph.world, graph.block.views[view].world_from_camera, pin, shift), sight.noise));
  }
  return all;
}

// Each term is robust, so that a wrong click gives way to all else.
void PinFactors::addTo(GraphProblem& problem) const {
  const FactorGraph& graph = problem.graph();
  for (const auto& [view, pin, height_m] : pins_) {
    const PinSight sight = sightIn(graph.block, view, pin, height_m);
    const Vector2d miss =
        sight.miss(graph.world, graph.block.views[view].world_from_camera, pin, graph.block.shifts[shift_].value);
    problem.add(
        LinearTerm::around({problem.shift(shift_), problem.pose(view)}, sight.byErrors(), miss).whitened(sight.noise),
        true);
  }
}

}  // namespace triptych::nav
