#include "nav/navigator/image_aids.h"

namespace triptych::nav {

ImageAids::ImageAids(const ImageAidOptions& options, ImagePoints& points)
    : options_(options),
      points_(points),
      sequential_({options.window, options.method}),
      stored_(options.method.isPublished() ? StoredPoses::Form::kGraph : StoredPoses::Form::kBounded),
      named_(options.triplets, points),
      loops_(options.method.isPublished() ? std::numeric_limits<std::size_t>::max() : options.most_followed,
             options.off) {}

void ImageAids::addFrame(Navigator& navigator, int frame, const Pose& body_from_camera, double gimbal_sigma,
                         bool is_usable) {
  Filter& filter = navigator.filter();
  filter.addPose(frame, body_from_camera, gimbal_sigma);
  const bool is_tracked = is_usable && options_.sequential && !options_.off.sequential.contains(frame);
  if (is_usable) {
    if (is_tracked) navigator.record(sequential_.update(filter, points_.recent(filter, sequential_.sceneDepth())));
    const TripletOptions options{options_.method, sequential_.noiseScale(), options_.sequential};
    note(navigator, named_.update(filter, stored_, options));
    if (options_.loops) {
      for (const UpdateRecord& record : loops_.update(filter, stored_, points_, options)) note(navigator, record);
    }
  }
  if (is_tracked) return;
  evidence_.poses.push_back({frame, filter.state().poses.at(frame), filter.covariance({BlockId::pose(frame)})});
  filter.removePose(BlockId::pose(frame));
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
  if (!options_.sequential) return evidence_;
  sequential_.finish(navigator.filter());
  ImageEvidence all = sequential_.evidence();
  all.poses.insert(all.poses.end(), evidence_.poses.begin(), evidence_.poses.end());
  return all;
}

}  // namespace triptych::nav
