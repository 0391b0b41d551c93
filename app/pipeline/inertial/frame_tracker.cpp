#include "app/pipeline/inertial/frame_tracker.h"

#include <tbb/parallel_for.h>

#include "nav/geometry/spread.h"

namespace triptych::app {
namespace {

constexpr std::size_t kPairsPerFrame = 3;  // A scan gets one more, for the sweep before.
// The filter's cost grows with its tracks, while their shared errors keep more of them from telling it more.

/// How well the filter knows one pose against another.
mosaic::PoseSigmas sigmasBetween(const nav::Filter& filter, int first, int second) {
  const Vector6d variances = filter.relativeCovariance(first, second).diagonal().cwiseMax(0);
  return {std::sqrt(variances.segment<3>(nav::kPosition).sum()), std::sqrt(variances.segment<3>(nav::kAttitude).sum())};
}

}  // namespace

nav::Tracks FrameTracker::track(const nav::Filter& filter, std::optional<double> scene_depth) {
  const auto& poses = filter.state().poses;
  for (const int frame : frames_) {
    if (!poses.contains(frame)) builder_.forget(frame);
  }
  frames_.clear();
  for (const auto& [frame, pose] : poses) frames_.insert(frame);

  const std::vector<PairRequest> requests = choosePairs(filter, scene_depth);
  std::vector<mosaic::MatchedPair> matched(requests.size());
  tbb::parallel_for(std::size_t{0}, requests.size(), [&](std::size_t i) { matched[i] = match(requests[i]); });
  for (const mosaic::MatchedPair& pair : matched) {
    builder_.add(pair.first, pair.second, pair.matches);
    pairs_.push_back(resultOf(pair));
  }
  return chooseTracks(poses.rbegin()->first);
}

/// The terrain model and the rough ground level only steer the search. They are never measurements.
std::optional<nav::Plane> FrameTracker::planeSeenFrom(const nav::Filter& filter, int frame,
                                                      std::optional<double> scene_depth) const {
  const nav::Pose& pose = filter.state().poses.at(frame);
  const nav::Ray axis{pose.position, pose.rotation * Vector3d::UnitZ()};
  const Vector3d down = filter.world().worldFromNed(pose.position) * Vector3d::UnitZ();
  const bool looks_down = axis.direction.dot(down) > 0.5;
  if (scene_depth) return nav::Plane{axis.at(*scene_depth), looks_down ? down : axis.direction};

  std::optional<Vector3d> hit;
  if (looks_down && job_.plan.terrain) hit = job_.plan.terrain->castRay(filter.world(), axis);
  if (looks_down && !hit && job_.flight.ground_height_m)
    hit = terrain::LevelGround(*job_.flight.ground_height_m).castRay(filter.world(), axis);
  return hit ? std::optional(nav::Plane{*hit, down}) : std::nullopt;
}

/// The same camera's frame before is always tried. The others are those that should overlap most.
std::vector<PairRequest> FrameTracker::choosePairs(const nav::Filter& filter, std::optional<double> scene_depth) const {
  constexpr double kLeastOverlap = 0.05;
  constexpr double kFarAway = 1e9;  // With no distance known, only the turn between two frames can be predicted.
  const auto& poses = filter.state().poses;
  const auto& [newest, newest_pose] = *poses.rbegin();
  const auto plane = planeSeenFrom(filter, newest, scene_depth);
  const Vector3d axis = newest_pose.rotation * Vector3d::UnitZ();

  std::multimap<double, PairRequest, std::greater<>> by_overlap;
  bool has_own = false;
  for (auto earlier = std::next(poses.rbegin()); earlier != poses.rend(); ++earlier) {
    const auto& [frame, pose] = *earlier;
    PairRequest request{newest, frame, {cameraOf(newest), cameraOf(frame)}};
    request.geometry.guide = mosaic::guideOver(plane.value_or(nav::Plane{kFarAway * axis, axis}), newest_pose, pose,
                                               cameraOf(frame), sigmasBetween(filter, newest, frame));
    const bool is_own_last = job_.flight.mountOf(frame) == job_.flight.mountOf(newest) && !std::exchange(has_own, true);
    const double overlap = is_own_last ? 2 : request.geometry.overlap();
    if (!plane || request.geometry.guide->radius_px > cameraOf(frame).diagonal() / 2) request.geometry.guide.reset();
    if (overlap >= kLeastOverlap) by_overlap.emplace(overlap, request);
  }
  std::vector<PairRequest> requests;
  for (const auto& [overlap, request] : by_overlap) {
    if (requests.size() < kPairsPerFrame + (job_.plan.scan_method ? 1 : 0)) requests.push_back(request);
  }
  return requests;
}

/// A poor yield may mean that the prediction was wrong, so the whole frame is then searched too.
mosaic::MatchedPair FrameTracker::match(const PairRequest& request) const {
  constexpr int kHealthyInliers = 60;
  mosaic::MatchedPair guided = job_.library.match(request.first, request.second, request.geometry);
  if (!request.geometry.guide || mosaic::countInliers(guided.matches) >= kHealthyInliers) return guided;
  mosaic::MatchedPair free =
      job_.library.match(request.first, request.second, {request.geometry.first, request.geometry.second});
  return mosaic::countInliers(free.matches) > mosaic::countInliers(guided.matches) ? std::move(free)
                                                                                   : std::move(guided);
}

/// Tracks that the filter already holds come first, and then long ones, spread over the frame.
nav::Tracks FrameTracker::chooseTracks(int frame) {
  const auto& all = builder_.tracks();
  std::vector<int> ids;
  for (const auto& [id, track] : all) {
    if (track.size() >= 2 && track.contains(frame)) ids.push_back(id);
  }
  std::ranges::stable_sort(ids, std::greater(), [&](int id) {
    return std::tuple(offered_.contains(id), all.at(id).size(), -all.at(id).at(frame).sigma_px);
  });
  std::vector<Vector2d> pixels;
  pixels.reserve(ids.size());
  for (const int id : ids) pixels.push_back(all.at(id).at(frame).pixel());

  nav::Tracks chosen;
  offered_.clear();
  for (const std::size_t i :
       nav::spreadOver(pixels, Vector2d(cameraOf(frame).width, cameraOf(frame).height), job_.plan.settings.tracks)) {
    offered_.insert(ids[i]);
    for (const auto& [seen_in, keypoint] : all.at(ids[i]))
      chosen[ids[i]].push_back(nav::observe(cameraOf(seen_in), seen_in, keypoint.pixel(), keypoint.sigma_px));
  }
  return chosen;
}

}  // namespace triptych::app
