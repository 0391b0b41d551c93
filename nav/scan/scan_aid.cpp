#include "nav/scan/scan_aid.h"

#include <fmt/core.h>

#include "nav/geometry/statistics.h"
#include "nav/scan/homography_model.h"

namespace triptych::nav {

std::optional<UpdateRecord> ScanAid::update(Filter& filter, ImagePoints& points, std::optional<double> scene_depth,
                                            bool is_on) {
  constexpr std::size_t kMostFrames = 24;
  constexpr double kFarOff = 1e4;  // m
  const auto& window = filter.state().poses;
  const int frame = filter.state().newestFrame();
  const bool is_downward = scan_.isDownward(frame);
  if (is_downward || (!members_.empty() && method_ != ScanMethod::kTwoView && members_.size() < kMostFrames))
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
    if (reference_ && is_on)
      record = correct(filter, fitPlane(tracks, predicted, points.cameraOf(frame).halfWidth()), plane);
  }
  members_ = {{frame, filter.state().poses.at(frame)}};
  if (reference_) filter.removePose(*reference_);
  if (method_ != ScanMethod::kTracks) reference_ = filter.keepPose(frame);
  return record;
}

UpdateRecord ScanAid::correct(Filter& filter, const PlaneFit& fit, const Vector3d& plane) {
  constexpr int kFewestPoints = 5;
  constexpr int kIterations = 3;
  const int frame = filter.state().newestFrame();
  UpdateRecord record{filter.state().inertial.t, UpdateKind::kMosaic};
  for (const auto& member : fit.placements) record.frames.push_back(member.first);
  record.inliers = fit.inliers.contains(frame) ? fit.inliers.at(frame) : 0;
  if (record.inliers < kFewestPoints || !fit.inliers.contains(record.frames.front()) || fit.rows.empty()) {
    record.reason = fmt::format("only {} points tie it to the {}", record.inliers,
                                method_ == ScanMethod::kMosaic ? "temporary mosaic" : "last downward frame");
    return record;
  }
  HomographyModel model(fit, *reference_, BlockId::pose(frame), plane);
  record.chi_square = filter.chiSquare(model.linearise(filter.state()).rows);
  record.gate = chiSquareBound(8, 4);
  record.residual_px = fit.residual_px;
  record.accepted = *record.chi_square <= *record.gate;
  if (!record.accepted) {
    record.reason = "its homography fits no motion that the IMU allows over flat ground";
    return record;
  }
  const Vector3d before = filter.state().poses.at(frame).position;
  filter.commitRelative(model, kIterations);
  record.innovation_m = (filter.state().poses.at(frame).position - before).norm();
  for (const auto& [member, count] : fit.inliers) inliers_[member] += count;
  return record;
}

}  // namespace triptych::nav
