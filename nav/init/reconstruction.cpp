#include "nav/init/reconstruction.h"

#include <limits>

#include "nav/geometry/rays.h"
#include "nav/geometry/statistics.h"
#include "nav/graph/bundle_adjustment.h"
#include "nav/graph/tie_points.h"
#include "nav/init/level_ground.h"
#include "nav/init/rotation_averaging.h"

namespace triptych::nav {
namespace {

/// Starts the block where its loose priors have no pull: at the scale of its flying height, if that is all it has, and
/// with each guessed position where the images put its view. Guesses that lay elsewhere would shrink it.
void meetPriors(TelemetryBlock& scene) {
  std::vector<View>& views = scene.block.views;
  if (scene.scale_height) {
    const double factor = *scene.scale_height / median(scene.heights);
    const Vector3d centre = std::ranges::min(views, {}, [](const View& view) {
                              return view.position_prior.sigma_h;
                            }).world_from_camera.position;
    for (View& view : views)
      view.world_from_camera.position = centre + factor * (view.world_from_camera.position - centre);
    for (TiePoint& point : scene.block.points) point.position = centre + factor * (point.position - centre);
    for (double& height : scene.heights) height *= factor;
  }
  for (View& view : views) {
    if (!view.position_prior.is_measured) view.position_prior.position = view.world_from_camera.position;
  }
}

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
}

/// Puts each point where its rays meet, or at the median range if they meet nowhere in front.
void triangulate(Block& block) {
  std::vector<std::optional<Vector3d>> positions;
  std::vector<double> ranges;
  for (const TiePoint& point : block.points) {
    std::optional<Vector3d>& position = positions.emplace_back(intersect(block, point.seen, radians(2)));
    const Ray ray = rayOf(block, point.seen[0]);
    const double range = position ? ray.direction.dot(*position - ray.origin) : 0;
    range > 0 ? ranges.push_back(range) : position.reset();
  }
  const double range = ranges.empty() ? 1 : median(std::move(ranges));
  for (std::size_t i = 0; i < positions.size(); ++i)
    block.points[i].position = positions[i].value_or(rayOf(block, block.points[i].seen[0]).at(range));
}

/// Gives the views their attitudes from the pairs. Those that were not recorded also become the priors, as loose as a
/// guess. Returns which pairs agree, if the positions place all of those views too.
std::optional<std::vector<bool>> placeByRelativePoses(TelemetryBlock& scene, std::span<const ViewPair> pairs) {
  AveragedAttitudes averaged = averageRotations(scene.block, pairs);
  bool are_placed = !scene.scale_height;
  for (std::size_t i = 0; i < scene.block.views.size(); ++i) {
    const std::optional<Quaterniond>& attitude = averaged.world_from_camera[i];
    if (!attitude) continue;
    View& view = scene.block.views[i];
    view.world_from_camera = {*attitude, view.position_prior.position};
    if (!scene.has_recorded_attitudes) view.attitude_prior.world_from_camera = *attitude;
    are_placed &= view.position_prior.is_measured;
  }
  return are_placed ? std::optional(std::move(averaged.agrees)) : std::nullopt;
}

}  // namespace

std::vector<TiePoint> reconstruct(TelemetryBlock& scene, std::span<const ViewPair> pairs, const TrackChainer& chain,
                                  const Progress& progress) {
  constexpr std::size_t kPointsPerView = 120;
  constexpr double kRoughOutlierSigmas = 8;
  Block& block = scene.block;
  std::optional<std::vector<bool>> agrees =
      scene.uses_relative_poses ? placeByRelativePoses(scene, pairs) : std::nullopt;
  const bool is_over_level_ground = !agrees;
  if (is_over_level_ground) {
    Placement placement = placeOnLevelGround(block, pairs, scene.heights, scene.heights_are_known ? 0.2 : 3);
    scene.heights = std::move(placement.heights);
    agrees = std::move(placement.agrees);
    meetPriors(scene);
  }
  std::vector<TiePoint> tracks = chain(*agrees);
  block.points = thinned(block, tracks, kPointsPerView);
  is_over_level_ground ? placeOnGround(block, scene.heights) : triangulate(block);
  dropOutliers(block, std::numeric_limits<float>::max());  // Those behind a camera.
  adjust(block, {.loss_sigmas = 50, .refine_lenses = false, .iterations = 15, .tolerance = 1e-3}, progress);
  adjust(block, {.loss_sigmas = 8, .iterations = 15, .tolerance = 1e-3}, progress);
  adjust(block, {.loss_sigmas = 2, .iterations = 15, .tolerance = 1e-4}, progress);
  dropOutliers(block, kRoughOutlierSigmas);
  return tracks;
}

void settle(TelemetryBlock& scene) {
  Block& block = scene.block;
  std::vector<std::vector<double>> grounds(block.views.size());
  std::vector<double> all;
  for (const TiePoint& point : block.points) {
    all.push_back(point.position.z());
    for (const ImagePoint& seen : point.seen) grounds[seen.view].push_back(point.position.z());
  }
  const double typical = all.empty() ? 0 : median(all);
  for (std::size_t i = 0; i < block.views.size(); ++i) {
    View& view = block.views[i];
    if (view.shift) view.position_prior.position += block.shifts[*view.shift].value;
    if (grounds[i].empty())
      view.world_from_camera = {view.attitude_prior.world_from_camera, view.position_prior.position};
    if (all.empty()) continue;
    scene.heights[i] =
        std::max((grounds[i].empty() ? typical : median(grounds[i])) - view.world_from_camera.position.z(), 1.0);
  }
  for (Shift& shift : block.shifts) shift.value.setZero();
  scene.heights_are_known |= !all.empty();
  meetPriors(scene);
}

}  // namespace triptych::nav
