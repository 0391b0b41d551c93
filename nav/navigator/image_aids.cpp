#include "nav/navigator/image_aids.h"

#include "nav/navigator/held_mount.h"
#include "nav/papers/homography_update.h"

namespace triptych::nav {
namespace {

/// A frame that was not registered for smoothing gets the correction of the last that was. A tie point gets that of its
/// first frame.
void applySmoothing(const std::map<int, Pose>& smoothed, ImageEvidence& evidence) {
  std::ranges::sort(evidence.poses, {}, &StoredPose::frame);
  std::map<int, Pose> moves;
  Pose move;
  for (auto& [frame, pose, covariance] : evidence.poses) {
    if (smoothed.contains(frame)) move = smoothed.at(frame) * pose.inverse();
    pose = (moves[frame] = move) * pose;
  }
  for (std::size_t i = 0; i < evidence.tie_points.size(); ++i)
    evidence.tie_points[i] = moves.at(evidence.tie_frames[i]) * evidence.tie_points[i];
}

Correlations correlationsOf(const ImageAidOptions& options) {
  return options.correlations.value_or(options.method.form->traits().follows_all_correlations ? Correlations::kGraph
                                                                                              : Correlations::kBounded);
}

std::optional<Identity> identityOf(const ImageAidOptions& options) {
  if (!options.group) return std::nullopt;
  return Identity{options.group->vehicle,
                  options.maps.terrain_method || options.maps.basemap != nullptr || !options.maps.pins.empty()};
}

}  // namespace

void useScan(ImageAidOptions& options, const Scan& scan, ScanMethod method) {
  constexpr int kLargestWindow = 24;
  options.scan = scan;
  options.scan_method = method;
  options.sequential = method == ScanMethod::kTracks;
  options.window = std::max(options.window, std::min(2 * scan.period() + 2, kLargestWindow));
}

ImageAids::ImageAids(const ImageAidOptions& options, ImagePoints& points)
    : options_(options),
      points_(points),
      sequential_({options.window, options.method}),
      stored_(correlationsOf(options), identityOf(options)),
      named_(options.triplets, points),
      loops_(correlationsOf(options) == Correlations::kBounded ? options.most_followed
                                                               : std::numeric_limits<std::size_t>::max(),
             options.off),
      maps_(options.maps) {
  if (options.scan) scan_.emplace(*options.scan, mosaicUpdateOf(options.scan_method));
}

void ImageAids::join(Navigator& navigator, SharedPoints& shared) {
  cooperation_.emplace(options_.group.value(), options_.method, navigator, stored_, shared);
}

Pose ImageAids::addFrame(Navigator& navigator, int frame, const Pose& body_from_camera, double gimbal_sigma,
                         bool is_usable) {
  Filter& filter = navigator.filter();
  if (options_.by_encoders.empty()) {
    filter.addPose(frame, body_from_camera, gimbal_sigma);
  } else {
    if (!filter.state().shifts.contains(kEncoderErrors.index)) filter.addShift(kEncoderErrors.index, Vector3d::Ones());
    filter.addPose(frame, body_from_camera, gimbal_sigma, kEncoderErrors, options_.by_encoders[frame]);
  }
  if (options_.held_mounts > 0) {
    MatrixXd by_mounts = MatrixXd::Zero(6, kHeldMountSize * options_.held_mounts);
    by_mounts.middleCols(kHeldMountSize * options_.mount_of.at(frame), kHeldMountSize) =
        byHeldMount(filter.state().inertial, navigator.rate(), filter.state().poses.at(frame));
    filter.consider(by_mounts);
  }
  const bool is_on = !options_.off.sequential.contains(frame);
  const bool is_tracked = is_usable && options_.sequential && is_on;
  if (is_usable) {
    if (is_tracked) {
      UpdateRecord record = sequential_.update(filter, points_.recent(filter, sequential_.sceneDepth()));
      if (scan_) record.kind = Aid::kMosaic;
      navigator.record(std::move(record));
    }
    if (const auto record = scan_ ? scan_->update(filter, points_, sequential_.sceneDepth(), is_on) : std::nullopt)
      navigator.record(*record);
    const TripletOptions options{options_.method, sequential_.noiseScale(), options_.sequential};
    note(navigator, named_.update(filter, stored_, options));
    if (options_.loops) {
      for (const UpdateRecord& record : loops_.update(filter, stored_, points_, options)) note(navigator, record);
    }
    maps_.update(navigator, sequential_, points_, options_.off);
    if (cooperation_) cooperation_->addFrame(points_, sequential_.noiseScale());
  }
  Pose pose = filter.state().poses.at(frame);
  if (options_.smooths) keepForSmoothing(filter, !is_tracked);
  if (is_tracked) return pose;
  evidence_.poses.push_back({frame, pose, filter.statedCovariance(BlockId::pose(frame))});
  filter.removePose(BlockId::pose(frame));
  return pose;
}

/// Each registration stores a matrix of the filter's size, so it is put off until a pose may leave the window.
void ImageAids::keepForSmoothing(Filter& filter, bool is_leaving) {
  const auto& window = filter.state().poses;
  if (!is_leaving && window.begin()->first <= last_kept_) return;
  std::vector<int> frames;
  for (auto at = window.upper_bound(last_kept_); at != window.end(); ++at) frames.push_back(last_kept_ = at->first);
  stored_.keepForSmoothing(filter, frames);
}

void ImageAids::note(Navigator& navigator, const UpdateRecord& loop) {
  navigator.record(loop);
  if (!loop.accepted || options_.sequential) return;
  for (const int frame : loop.frames) evidence_.inliers[frame] += loop.inliers;
  evidence_.squared_px += loop.inliers * square(loop.residual_px.value_or(0));
  evidence_.observations += loop.inliers;
}

void ImageAids::note(Navigator& navigator, const std::vector<TripletOutcome>& outcomes) {
  for (const TripletOutcome& outcome : outcomes) note(navigator, outcome.record);
  outcomes_.insert(outcomes_.end(), outcomes.begin(), outcomes.end());
}

ImageEvidence ImageAids::finish(Navigator& navigator) {
  note(navigator, named_.finish(navigator.filter().state().inertial.t));
  if (options_.smooths) keepForSmoothing(navigator.filter(), true);
  sequential_.finish(navigator.filter());
  ImageEvidence all = options_.sequential ? sequential_.evidence() : evidence_;
  if (options_.sequential) all.poses.insert(all.poses.end(), evidence_.poses.begin(), evidence_.poses.end());
  for (const auto& [frame, count] : scan_ ? scan_->inliers() : std::map<int, int>()) all.inliers[frame] += count;
  if (cooperation_) {
    cooperation_->finish();
    for (const auto& [frame, count] : cooperation_->inliers()) all.inliers[frame] += count;
  }
  if (options_.smooths) {
    keepForSmoothing(navigator.filter(), true);  // Passes on the last tracks' updates.
    applySmoothing(smoothedPoses(), all);
  }
  return all;
}

}  // namespace triptych::nav
