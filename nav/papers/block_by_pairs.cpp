#include "nav/papers/block_by_pairs.h"

#include "nav/geometry/rotation.h"
#include "nav/maps/relief.h"
#include "nav/papers/two_frame_aid.h"
#include "nav/papers/two_frame_gates.h"

namespace triptych::nav {
namespace {

std::vector<Track> tracksOf(const Block& block, int first, int second) {
  std::vector<Track> tracks;
  for (const TiePoint& point : block.points) {
    Track track;
    for (const int view : {first, second}) {
      const auto seen = std::ranges::find(point.seen, view, &ImagePoint::view);
      if (seen != point.seen.end()) track.push_back(observe(block.cameraOf(view), view, seen->pixel, seen->sigma_px));
    }
    if (track.size() == 2) tracks.push_back(std::move(track));
  }
  return tracks;
}

/// The first view after `first` that is a full baseline away, or the number of views if there is none.
int partnerOf(const Block& block, const WorldFrame& world, const TerrainMap& map, int first) {
  const View& view = block.views[first];
  const Geodetic place = world.toGeodetic(view.world_from_camera.position);
  const double height_m = place.height_m - map.surface->heightAt(place).value_or(place.height_m);
  const double baseline = baselineFor({}, block.cameraOf(first), height_m);
  const auto partner = std::find_if(block.views.begin() + first + 1, block.views.end(), [&](const View& other) {
    return (other.world_from_camera.position - view.world_from_camera.position).norm() >= baseline;
  });
  return static_cast<int>(partner - block.views.begin());
}

/// Puts the second view at its fix, with the solution's baseline, and the views from `first_moved` on with it.
void moveOnto(Block& block, const TwoFrameSolution& solution, int second, int first_moved) {
  View& view = block.views[second];
  const Pose fixed = solution.poses.worldFromSecond();
  BlockMotion motion{view.world_from_camera.position};
  motion.error << errorOf(view.world_from_camera, fixed),
      std::log(solution.poses.second_from_first.position.norm() / solution.initial.second_from_first.position.norm());
  motion.apply(block, first_moved);
  const Matrix6d& covariance = solution.second_covariance;
  view.position_prior = {fixed.position, worstSigma(covariance.topLeftCorner<2, 2>()), std::sqrt(covariance(2, 2))};
  view.attitude_prior = {fixed.rotation, worstSigma(covariance.block<2, 2>(3, 3)), std::sqrt(covariance(5, 5))};
}

}  // namespace

BlockFixes fixBlockByPairs(Block& block, const WorldFrame& world, const BlockUncertainty& uncertainty,
                           const TerrainMap& map, const std::set<int>& off) {
  const int count = static_cast<int>(block.views.size());
  BlockFixes fixes{.is_fixed = std::vector<bool>(count), .uncertainty = uncertainty};
  Stretch stretch = Stretch::startingFrom(uncertainty, Vector3d::Zero());
  std::optional<Block> before_last;
  ThreeStrikes strikes;
  for (int first = 0, second = 0; !strikes.areOut() && first < count; first = second) {
    second = partnerOf(block, world, map, first);
    if (second == count) break;
    if (off.contains(second)) continue;
    const Pose pose = block.views[second].world_from_camera;
    driftTo(stretch, pose.position);
    const TwoFrameSolution solution = solveTwoFrames(map, world, tracksOf(block, first, second),
                                                     TwoFramePoses::of(block.views[first].world_from_camera, pose));
    UpdateRecord& record = fixes.records.emplace_back(judgeTwoFrames(solution, stretch.covariance.block<6, 6>(3, 3)));
    record.frames = {first, second};
    strikes.note(record);
    if (!record.accepted) continue;
    before_last = block;
    // The earlier position priors share one error, so the first fix replaces them all.
    if (!fixes.any()) {
      for (View& view : block.views) view.position_prior = {view.world_from_camera.position, 1e3, 1e3, false};
    }
    moveOnto(block, solution, second, stretch.end);
    fixes.is_fixed[second] = true;
    stretch.end = second + 1;
    stretch.centre = block.views[second].world_from_camera.position;
    stretch.covariance.setZero();
    stretch.covariance.block<6, 6>(3, 3) = solution.second_covariance;
  }
  if (strikes.areOut() && before_last) {
    block = std::move(*before_last);
    UpdateRecord& last = *(fixes.records.end() - strikes.failures - 1);
    last.accepted = fixes.is_fixed[last.frames.back()] = false;
    last.reason = ThreeStrikes::kWithdrawn;
  }
  if (!fixes.any()) return fixes;
  fixes.uncertainty.covariance.diagonal().head<3>() = map.shiftSigma().cwiseAbs2();
  block.telemetry_shift = block.addShift(map.shiftSigma().cwiseMax(1e-3));  // The new priors share the model's error.
  return fixes;
}

}  // namespace triptych::nav
