#include "nav/aids/terrain/block_on_terrain.h"

#include <tbb/parallel_for.h>

#include "nav/aids/terrain/relief_fix.h"
#include "nav/aids/terrain/relief_search.h"

namespace triptych::nav {
namespace {

constexpr int kHeading = 3 + kMotionHeading;
constexpr int kScale = 3 + kMotionScale;

/// A tie point's covariance from its image noise, if its rays fix its depth to a tenth.
std::optional<Matrix3d> noiseOf(const Block& block, const TiePoint& point) {
  Matrix3d information = 1e-12 * Matrix3d::Identity();
  double range = 0;
  for (const ImagePoint& seen : point.seen) {
    const View& view = block.views[seen.view];
    const Vector3d ray = point.position - view.world_from_camera.position;
    range = ray.norm();
    information += (Matrix3d::Identity() - ray * ray.transpose() / square(range)) /
                   square(range * seen.sigma_px / block.cameraOf(seen.view).fx);
  }
  const Matrix3d noise = information.inverse();
  return noise.trace() < square(0.1 * range) ? std::optional(noise) : std::nullopt;
}

std::vector<ReliefPoint> fewerCells(std::vector<ReliefPoint> points, std::size_t most) {
  const std::size_t stride = (points.size() + most - 1) / most;
  std::vector<ReliefPoint> kept;
  for (std::size_t i = 0; i < points.size(); i += stride) kept.push_back(std::move(points[i]));
  return kept;
}

/// A rotation and a scaling about the stretch's centre, in steps of the search.
using Guess = Eigen::Array2i;

class StretchOnTerrain {
 public:
  StretchOnTerrain(const Block& block, const WorldFrame& world, const TerrainMap& map, const Stretch& stretch)
      : world_(world), map_(map), stretch_(stretch) {
    constexpr std::size_t kMostCells = 2000;
    for (const TiePoint& point : block.points) {
      const int view = firstViewOf(point);
      const auto noise = stretch.holds(view) ? noiseOf(block, point) : std::nullopt;
      if (noise) points_.push_back({point.position, *noise, MatrixXd(3, 0)});
    }
    points_ = fewerCells(mergedByCell(points_, map.cellSize()), kMostCells);
    for (const ReliefPoint& point : points_) area_.extend(point.position);
    // Half a step moves a typical point by about the model's `grain`.
    if (!points_.empty()) step_ = std::clamp(7 * map.grain() / (area_.sizes().head<2>().norm() + 1), 0.03, 0.12);
    const Eigen::Array2d sigmas = stretch.covariance.diagonal()({kHeading, kScale}).array().sqrt();
    reach_ = ((3 * sigmas).min(Eigen::Array2d(kPi, 1)) / step_).cast<int>();
  }

  [[nodiscard]] StretchFix fix() const {
    if (std::ssize(points_) < kFewestCells || (reach_ == 0).all())
      return {fixOnRelief(map_, world_, reliefAt(Guess::Zero(), points_), false)};
    const auto [best, rival_lead] = search();
    StretchFix found{fixOnRelief(map_, world_, reliefAt(best, points_), false), best[0] * step_, best[1] * step_};
    if (found.fix.outcome == MapFix::Outcome::kNothingThere) return found;
    found.fix.check(Gate::atLeast("lead over other headings and scales", rival_lead, 1),
                    "the fit is ambiguous: another heading or scale fits as well", MapFix::Outcome::kInconclusive);
    found.fix.record.accepted = found.fix.isAccepted();
    return found;
  }

 private:
  [[nodiscard]] BlockMotion motionOf(const Guess& guess) const {
    BlockMotion motion{stretch_.centre};
    motion.error.tail<2>() = step_ * guess.cast<double>();
    return motion;
  }

  [[nodiscard]] Relief reliefAt(const Guess& guess, std::vector<ReliefPoint> points) const {
    const BlockMotion motion = motionOf(guess);
    Relief relief{std::move(points), stretch_.covariance};
    for (const int axis : {0, 1}) {
      const int at = kHeading + axis;
      const double share = reach_[axis] > 0 ? std::min(step_ / 2 / std::sqrt(relief.covariance(at, at)), 1.0) : 1;
      relief.covariance.row(at) *= share;
      relief.covariance.col(at) *= share;
    }
    for (ReliefPoint& point : relief.points) {
      const Vector3d position = motion.moved(point.position);
      point.position = position - stretch_.map_shift;
      point.by_error.resize(3, 3 + kMotionSize);
      point.by_error << -Matrix3d::Identity(), motion.poseByError(position).topRows(3);
    }
    return relief;
  }

  /// The best guess, and its lead in cost over every guess but its neighbours, in units of `ReliefMatch::margin`.
  [[nodiscard]] std::pair<Guess, double> search() const {
    constexpr std::size_t kSample = 200;
    constexpr double kNeighbourSteps = 3.5;
    const Geodetic origin = world_.toGeodetic(area_.center());
    std::vector<Guess> guesses;
    Eigen::AlignedBox2d swept;
    for (int turn = -reach_[0]; turn <= reach_[0]; ++turn) {
      for (int scale = -reach_[1]; scale <= reach_[1]; ++scale) {
        const BlockMotion motion = motionOf(guesses.emplace_back(turn, scale));
        for (int corner = 0; corner < 4; ++corner) {
          const Vector3d point = area_.corner(static_cast<Eigen::AlignedBox3d::CornerType>(corner));
          swept.extend(offsetFrom(origin, world_.toGeodetic(motion.moved(point) - stretch_.map_shift)));
        }
      }
    }
    const std::vector<ReliefPoint> sample = fewerCells(points_, kSample);
    const ReliefSearch places(map_, world_, area_.center(), swept, reliefAt({0, reach_[1]}, sample).spread());
    const double slope = SlopeTrust(groundUnder(map_, world_, sample)).steepest;
    std::vector<ReliefMatch> matches(guesses.size());
    tbb::parallel_for(std::size_t{0}, guesses.size(),
                      [&](std::size_t i) { matches[i] = places.find(reliefAt(guesses[i], sample), slope); });
    const auto best = std::ranges::min_element(matches, {}, &ReliefMatch::cost);
    const Guess chosen = guesses[best - matches.begin()];
    double lead = 1e6;
    for (std::size_t i = 0; i < guesses.size(); ++i) {
      const Eigen::Array2d apart = step_ * (guesses[i] - chosen).cast<double>();
      if (std::hypot(std::remainder(apart[0], 2 * kPi), apart[1]) > kNeighbourSteps * step_)
        lead = std::min(lead, (matches[i].cost - best->cost) / best->margin);
    }
    return {chosen, lead};
  }

  const WorldFrame& world_;
  const TerrainMap& map_;
  const Stretch& stretch_;
  std::vector<ReliefPoint> points_;
  Eigen::AlignedBox3d area_;
  double step_ = 0.1;
  Eigen::Array2i reach_;  ///< Steps of turn and of scale, either way.
};

}  // namespace

BlockFixes fixBlockOnTerrain(Block& block, const WorldFrame& world, std::span<const ViewGroup> groups,
                             const TerrainMap& map, const std::set<int>& off) {
  constexpr double kMostShiftCells = 3;
  const MapTraits traits{map.shiftSigma(), kMostShiftCells * map.grain(), off};
  return walkBlock(block, groups, traits,
                   [&](const Stretch& stretch) { return StretchOnTerrain(block, world, map, stretch).fix(); });
}

}  // namespace triptych::nav
