#include "nav/graph/triangulation.h"

#include <map>
#include <utility>

#include "nav/geometry/statistics.h"
#include "nav/graph/tie_points.h"

namespace triptych::nav {
namespace {

/// The least parallax (rad) for triangulation. With less, the range's sigma exceeds about a seventh of the range.
double leastParallax(const Block& block, const TiePoint& track) {
  constexpr double kSigmas = 10;
  return kSigmas * track.seen[0].sigma_px / block.cameraOf(track.seen[0].view).fx;
}

/// Points without parallax still constrain attitudes, as in a hover. They are added only where a view has few others.
void addRangeless(Block& block, std::vector<TiePoint> tracks, std::optional<double> known_range) {
  constexpr int kAmple = 40;
  constexpr double kUnknownRange = 1000;  // m
  const double typical = known_range ? *known_range : block.points.empty() ? kUnknownRange : medianRange(block);
  const std::vector<int> counts = pointsPerView(block);
  for (TiePoint& track : tracks) {
    if (std::ranges::all_of(track.seen, [&](const ImagePoint& seen) { return counts[seen.view] >= kAmple; })) continue;
    const Ray ray = rayOf(block, track.seen.front());
    const double baseline = (rayOf(block, track.seen.back()).origin - ray.origin).cross(ray.direction).norm();
    track.guessed_range = std::max(typical, baseline / leastParallax(block, track));
    track.position = ray.at(track.guessed_range);
    block.points.push_back(std::move(track));
  }
}

}  // namespace

TiePoint placedByControl(const Block& block, TiePoint point) {
  point.position = point.control->position;
  for (const int shift : point.control->shifts) point.position += block.shifts[shift].value;
  return point;
}

void placePoints(FactorGraph& graph) {
  Block& block = graph.block;
  // With no IMU, initialisation has already put the ground at a range that agrees with the priors.
  const std::optional<double> known_range =
      graph.hasImu() || block.points.empty() ? std::nullopt : std::optional(medianRange(block));
  std::vector<TiePoint> held = std::exchange(block.points, {});
  std::erase_if(held, [](const TiePoint& point) { return !point.is_marked; });
  std::vector<TiePoint> rangeless;
  for (TiePoint track : graph.tracks) {
    if (track.control) {
      held.push_back(placedByControl(block, std::move(track)));
    } else if (const auto position = intersect(block, track.seen, leastParallax(block, track))) {
      track.position = *position;
      block.points.push_back(std::move(track));
    } else {
      rangeless.push_back(std::move(track));
    }
  }
  const auto isWild = [&](const TiePoint& point) {
    constexpr double kShareOfFrame = 0.05;
    return !point.is_marked && std::ranges::any_of(point.seen, [&](const ImagePoint& seen) {
      return !(residualPx(block, point, seen) < kShareOfFrame * block.cameraOf(seen.view).diagonal());
    });
  };
  std::erase_if(block.points, isWild);
  addRangeless(block, std::move(rangeless), known_range);
  if (!graph.hasImu()) {
    // The poses have been fitted to these images, and not yet to anything else, so a tight test loses no sound track.
    constexpr double kFittedSigmas = 12;
    constexpr std::size_t kPointsPerView = 600;
    dropOutliers(block, kFittedSigmas);
    block.points = thinned(block, std::move(block.points), kPointsPerView);
  }
  std::ranges::move(held, std::back_inserter(block.points));
  std::erase_if(block.points, isWild);
}

// Fitting a point removes three degrees of freedom from its residuals, so they are scaled up to compensate.
double robustResidualScale(const Block& block) {
  std::vector<double> residuals;
  for (const TiePoint& point : block.points) {
    if (point.seen.size() < 2) continue;
    const double kept = std::sqrt(1 - 1.5 / static_cast<double>(point.seen.size()));
    for (const ImagePoint& seen : point.seen)
      residuals.push_back(residualPx(block, point, seen) / seen.sigma_px / kept);
  }
  return residuals.empty() ? 0 : median(std::move(residuals)) / kMedianNorm2d;
}

}  // namespace triptych::nav
