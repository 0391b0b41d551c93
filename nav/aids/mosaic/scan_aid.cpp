#include "nav/aids/mosaic/scan_aid.h"

#include <fmt/core.h>

#include "nav/geometry/statistics.h"

namespace triptych::nav {

std::optional<UpdateRecord> ScanAid::update(Filter& filter, ImagePoints& points, std::optional<double> scene_depth,
                                            bool is_on) {
  constexpr std::size_t kMostFrames = 24;
  constexpr double kFarOff = 1e4;  // m
  const auto& window = filter.state().poses;
  const int frame = filter.state().newestFrame();
  const bool is_downward = scan_.isDownward(frame);
  if (is_downward || (!members_.empty() && (!update_ || update_->usesWholeSweep()) && members_.size() < kMostFrames))
    members_[frame] = {};
  for (auto& [member, pose] : members_) pose = window.contains(member) ? window.at(member) : pose;
  if (!is_downward) return std::nullopt;

  std::optional<UpdateRecord> record;
  if (members_.size() > 1) {
    const Pose& reference = members_.begin()->second;
    const std::optional<double> height = points.heightAboveGround(filter, scene_depth);
    const Vector3d plane = reference.rotation.conjugate() * filter.world().worldFromNed(reference.position) *
                           Vector3d::UnitZ() / height.value_or(kFarOff);
    Placements predicted;
    for (const auto& [member, pose] : members_) predicted[member] = homographyBetween(reference, pose, plane);
    const std::vector<Track> tracks = points.scanned(predicted, height.has_value());
    if (update_ && is_on)
      record = update_->correct(filter, fitPlane(tracks, predicted, points.cameraOf(frame).halfWidth()), plane);
  }
  members_ = {{frame, filter.state().poses.at(frame)}};
  if (update_) update_->beginAt(filter, frame);
  return record;
}

}  // namespace triptych::nav
