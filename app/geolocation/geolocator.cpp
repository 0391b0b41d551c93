#include "app/geolocation/geolocator.h"

#include "app/geolocation/relief_surface.h"
#include "app/import/recordings/frame_telemetry.h"
#include "app/log/log.h"
#include "mosaic/registration/view_registration.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr double kOneFrame = 2e-4;  // s

nav::Pose poseBetween(const nav::Pose& first, const nav::Pose& second, double share) {
  return {first.rotation.slerp(share, second.rotation), first.position + share * (second.position - first.position)};
}

std::shared_ptr<const terrain::HeightField> groundOf(const Solution& solution,
                                                     const std::shared_ptr<const terrain::HeightField>& model) {
  std::vector<double> heights;
  for (const Vector3d& point : solution.relief.points) heights.push_back(solution.world.toGeodetic(point).height_m);
  if (heights.empty()) return model;
  std::shared_ptr<const terrain::HeightField> ground =
      std::make_shared<terrain::LevelGround>(nav::median(std::move(heights)));
  if (solution.relief.columns > 1)
    ground = std::make_shared<terrain::FilledGround>(std::make_shared<ReliefSurface>(solution), ground);
  return model ? std::make_shared<terrain::FilledGround>(model, ground) : ground;
}

}  // namespace

Geolocator::Geolocator(const Flight& recording, const Solution& solution,
                       std::shared_ptr<const terrain::HeightField> terrain)
    : recording_(recording),
      solution_(solution),
      terrain_(solution.relief.dense ? nullptr : std::move(terrain)),
      ground_(groundOf(solution, terrain_)) {
  if (recording.video) player_.emplace(*recording.video);
  for (const FrameResult& frame : solution.frames) {
    if (frame.world_from_camera && frame.status != FrameStatus::kRejected) keyframes_.push_back(&frame);
  }
  std::vector<double> strays{radians(0.1)};
  for (std::size_t i = 2; i < keyframes_.size() && recording.video; ++i) {
    const double share =
        (keyframes_[i - 1]->t - keyframes_[i - 2]->t) / (keyframes_[i]->t - keyframes_[i - 2]->t + kOneFrame);
    strays.push_back(poseBetween(*keyframes_[i - 2]->world_from_camera, *keyframes_[i]->world_from_camera, share)
                         .rotation.angularDistance(keyframes_[i - 1]->world_from_camera->rotation));
  }
  wobble_ = nav::median(std::move(strays)) / 2;
}

std::optional<Moment> Geolocator::momentNear(double t, int steps) const {
  const auto stepped = [&](const auto& frames) {
    return std::clamp<std::ptrdiff_t>(&nearestIn(std::span(frames), t) - frames.data() + steps, 0,
                                      std::ssize(frames) - 1);
  };
  if (recording_.video) return Moment{recording_.video->frames[stepped(recording_.video->frames)].t};
  if (solution_.frames.empty()) return std::nullopt;
  const auto number = static_cast<int>(stepped(solution_.frames));
  return Moment{solution_.frames[number].t, number};
}

std::optional<Moment> Geolocator::momentOf(const Annotation::Sighting& sighting) const {
  constexpr double kFarthest = 1;  // s
  if (sighting.file.empty()) {
    const double t = recording_.startTime() + sighting.seconds;
    const std::optional<Moment> near = momentNear(t);
    const bool is_within = near && t > momentNear(-1e12)->t - kFarthest && t < momentNear(1e12)->t + kFarthest;
    return is_within ? near : std::nullopt;
  }
  const auto frame = std::ranges::find(solution_.frames, sighting.file, &FrameResult::name);
  if (frame == solution_.frames.end()) return std::nullopt;
  return Moment{frame->t, static_cast<int>(frame - solution_.frames.begin())};
}

Annotation::Sighting Geolocator::sightingAt(const Moment& moment, std::vector<Vector2d> pixels) const {
  return {std::round(1e4 * (moment.t - recording_.startTime())) / 1e4,
          moment.frame < 0 ? "" : solution_.frames[moment.frame].name, std::move(pixels)};
}

VideoFrame Geolocator::decode(double t) const {
  const std::scoped_lock lock(mutex_);
  return player_.value().frameAt(t);
}

cv::Mat Geolocator::pictureAt(const Moment& moment) const {
  return moment.frame < 0
             ? decode(moment.t).picture(INT_MAX, true)
             : mosaic::readImage(solution_.frames[moment.frame].file, mosaic::Colour::kRgb, INT_MAX).pixels;
}

std::optional<nav::Pose> Geolocator::guideAt(double t) const {
  const Telemetry& recorded = nearestIn<Frame>(recording_.video.value().frames, t).telemetry;
  const nav::Trajectory& track = solution_.best;
  if (solution_.filtered.empty() || track.size() < 2) {
    if (!recorded.position || !recorded.hasAttitude()) return std::nullopt;
    const Vector3d position = world().toWorld(*recorded.position);
    return nav::Pose{world().worldFromNed(position) * recorded.ned_from_camera, position};
  }
  const auto after = std::ranges::upper_bound(track, t, {}, &nav::TrajectoryPoint::t);
  if (after == track.begin() || after == track.end()) return std::nullopt;
  const auto poseOf = [&](const nav::TrajectoryPoint& point) {
    const Vector3d position = world().toWorld(point.position);
    return nav::Pose{world().worldFromNed(position) * nav::rotationFromRpy(point.attitude), position};
  };
  return poseBetween(poseOf(after[-1]), poseOf(*after), (t - after[-1].t) / (after->t - after[-1].t));
}

const FrameResult& Geolocator::keyframeNear(double t) const {
  const auto after = std::ranges::lower_bound(keyframes_, t, {}, &FrameResult::t);
  return after == keyframes_.end() || (after != keyframes_.begin() && t - after[-1]->t < after[0]->t - t) ? *after[-1]
                                                                                                          : **after;
}

std::optional<FrameResult> Geolocator::interpolated(double t) const {
  constexpr double kLongestReach = 10;  // s
  if (keyframes_.empty() || std::abs(keyframeNear(t).t - t) > kLongestReach) return std::nullopt;
  FrameResult view = keyframeNear(t);
  if (std::abs(view.t - t) < kOneFrame) return view;
  const auto next = std::ranges::lower_bound(keyframes_, t, {}, &FrameResult::t);
  const FrameResult& before = next == keyframes_.begin() ? view : *next[-1];
  const FrameResult& after = next == keyframes_.end() ? view : **next;
  const double share = after.t > before.t ? (t - before.t) / (after.t - before.t) : 0;
  nav::Pose pose = poseBetween(*before.world_from_camera, *after.world_from_camera, share);
  if (const auto first = guideAt(before.t), now = guideAt(t), second = guideAt(after.t); first && now && second) {
    const nav::Pose even = poseBetween(*first, *second, share);
    pose = {now->rotation * even.rotation.conjugate() * pose.rotation, pose.position + now->position - even.position};
  }
  view.camera =
      view.camera.zoomed(std::pow(before.camera.fx, 1 - share) * std::pow(after.camera.fx, share) / view.camera.fx);
  view.covariance = (1 - share) * before.covariance + share * after.covariance;
  view.covariance.diagonal().segment<3>(nav::kAttitude).array() +=
      square(wobble_) * (after.t > before.t ? 4 * share * (1 - share) : 1);
  std::tie(view.t, view.world_from_camera) = std::pair(t, pose);
  view.footprint.clear();
  return view;
}

std::optional<FrameResult> Geolocator::viewAt(const Moment& moment) const {
  if (moment.frame < 0) return interpolated(moment.t);
  const FrameResult& frame = solution_.frames.at(moment.frame);
  return frame.world_from_camera ? std::optional(frame) : std::nullopt;
}

std::optional<FrameResult> Geolocator::registered(const FrameResult& guess, const VideoFrame& decoded) const {
  constexpr double kSkyRange = 2e4;  // m
  constexpr double kShareOfBaseline = 0.05;
  const FrameResult& key = keyframeNear(guess.t);
  const auto pointOf = [&](const nav::Ray& ray) { return ground_->castRay(world(), ray).value_or(ray.at(kSkyRange)); };
  const Vector3d& position = guess.world_from_camera->position;
  // A step along the line of sight stands in for an error of the zoom.
  const double zoom_m = std::abs(guess.camera.fx / key.camera.fx - 1) *
                        (pointOf(guess.posed().ray(guess.camera.centre())) - position).norm();
  const auto found = mosaic::registerView(
      {guess.posed(), decoded.picture(mosaic::kViewSide, false)},
      {key.posed(), mosaic::readImage(key.file, mosaic::Colour::kGrey, mosaic::kViewSide).pixels}, pointOf,
      0.05 + zoom_m + kShareOfBaseline * (position - key.world_from_camera->position).norm());
  if (!found) return std::nullopt;
  FrameResult view = guess;
  view.world_from_camera = found->world_from_camera;
  view.covariance = key.covariance;
  view.covariance.diagonal().segment<3>(nav::kAttitude).array() += square(found->rms_px / view.camera.fx);
  return view;
}

std::optional<FrameResult> Geolocator::exactViewAt(const Moment& moment, const VideoFrame* decoded) const {
  constexpr std::size_t kMostKept = 2000;
  std::optional<FrameResult> view = viewAt(moment);
  if (!view || moment.frame >= 0 || !ground_ || keyframeNear(moment.t).status != FrameStatus::kMatched ||
      std::abs(keyframeNear(moment.t).t - moment.t) < kOneFrame)
    return view;
  if (const std::scoped_lock lock(mutex_); exact_views_.contains(moment.t)) return exact_views_.at(moment.t);
  try {
    view = registered(*view, decoded != nullptr ? *decoded : decode(moment.t)).value_or(*view);
  } catch (const InputError& error) {
    logCause("A frame keeps its interpolated pose", error);
  }
  const std::scoped_lock lock(mutex_);
  if (exact_views_.size() == kMostKept) exact_views_.clear();
  return exact_views_[moment.t] = *view;
}

std::optional<Vector3d> Geolocator::groundAt(const FrameResult& view, const Vector2d& pixel) const {
  return ground_ && view.camera.hasRay(pixel) ? ground_->castRay(world(), view.posed().ray(pixel)) : std::nullopt;
}

std::optional<GroundPoint> Geolocator::locate(const FrameResult& view, const Vector2d& pixel) const {
  const std::optional<Vector3d> point = groundAt(view, pixel);
  if (!point) return std::nullopt;
  return groundSeenIn(solution_, *ground_, isOnModel(world().toGeodetic(*point)), view, *point);
}

}  // namespace triptych::app
