#include "nav/adjustment/reconstruction.h"

#include "nav/adjustment/bundle_adjustment.h"
#include "nav/adjustment/tie_points.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

constexpr std::size_t kCoarsePointsPerView = 120;
constexpr std::size_t kFinePointsPerView = 600;
constexpr double kOutlierSigmas = 4;

/// Puts each point where its rays meet level ground, which is sound even while the poses are too poor to triangulate.
void placeOnGround(Block& block, std::span<const double> heights) {
  for (TiePoint& point : block.points) {
    point.position.setZero();
    for (const ImagePoint& seen : point.seen) {
      const Ray ray = rayOf(block, seen);
      point.position += ray.at(rangeToLevelGround(ray, heights[seen.view]));
    }
    point.position /= static_cast<double>(point.seen.size());
  }
  dropOutliers(block, std::numeric_limits<float>::max());  // Those behind a camera.
}

/// Tracks with no parallax, as from a hover, still tie attitudes together: they are put at the usual range.
std::vector<TiePoint> triangulated(const Block& block, std::vector<TiePoint> tracks) {
  const double range = usualRange(block);
  for (TiePoint& point : tracks)
    point.position = intersect(block, point.seen).value_or(rayOf(block, point.seen[0]).at(range));
  return tracks;
}

/// Drops outliers, and then the views that are left with too few points to be believed.
void prune(Block& block, double sigmas) {
  for (bool changed = true; changed;) {
    dropOutliers(block, sigmas);
    const std::vector<int> counts = pointsPerView(block);
    changed = std::ranges::any_of(counts, [](int count) { return count > 0 && count < kFewestPointsPerView; });
    for (TiePoint& point : block.points)
      std::erase_if(point.seen, [&](const ImagePoint& seen) { return counts[seen.view] < kFewestPointsPerView; });
  }
}

/// Tags say nothing of their own accuracy, so scale their sigmas until the tied views' misses look like draws from
/// them.
void weighTelemetry(Block& block) {
  constexpr std::size_t kFewestViews = 8;
  constexpr double kMedianOfPlaneMiss = 1.177;  // For two axes of unit sigma.
  constexpr double kMedianOfLineMiss = 0.674;
  const std::vector<int> counts = pointsPerView(block);
  std::vector<double> across;
  std::vector<double> down;
  std::vector<double> tilts;
  for (std::size_t i = 0; i < block.views.size(); ++i) {
    const View& view = block.views[i];
    if (counts[i] == 0 || !view.position_prior.is_measured) continue;
    const Vector3d miss = view.world_from_camera.position - view.position_prior.position;
    across.push_back(miss.head<2>().norm() / view.position_prior.sigma_h / kMedianOfPlaneMiss);
    down.push_back(std::abs(miss.z()) / view.position_prior.sigma_v / kMedianOfLineMiss);
    tilts.push_back(attitudeMiss(view).tilt / view.attitude_prior.sigma_tilt / kMedianOfPlaneMiss);
  }
  if (across.size() < kFewestViews) return;
  const auto scale = [](const std::vector<double>& misses) { return std::clamp(median(misses), 0.5, 10.0); };
  const Vector3d scales(scale(across), scale(down), scale(tilts));
  for (View& view : block.views) {
    view.attitude_prior.sigma_tilt *= scales[2];
    if (!view.position_prior.is_measured) continue;
    view.position_prior.sigma_h *= scales[0];
    view.position_prior.sigma_v *= scales[1];
  }
}

}  // namespace

double rangeToLevelGround(const Ray& ray, double height) {
  constexpr double kLeastDescent = 0.2;
  return height / std::max(ray.direction.z(), kLeastDescent);
}

void reconstruct(Block& block, const std::vector<TiePoint>& tracks, std::span<const double> heights,
                 const Progress& progress) {
  block.points = thinned(block, tracks, kCoarsePointsPerView);
  placeOnGround(block, heights);
  adjust(block, {.loss_sigmas = 50, .refine_lenses = false, .iterations = 15}, progress);
  adjust(block, {.loss_sigmas = 8, .iterations = 15}, progress);
  adjust(block, {.loss_sigmas = 2, .iterations = 15}, progress);
  prune(block, 2 * kOutlierSigmas);
}

void refine(Block& block, const std::vector<TiePoint>& tracks, const Progress& progress) {
  if (block.points.empty()) return;
  block.points = triangulated(block, tracks);
  prune(block, 3 * kOutlierSigmas);
  block.points = thinned(block, std::move(block.points), kFinePointsPerView);
  adjust(block, {.iterations = 12}, progress);
  prune(block, kOutlierSigmas);
  weighTelemetry(block);
  adjust(block, {.iterations = 20}, progress);
  prune(block, kOutlierSigmas);
}

}  // namespace triptych::nav
