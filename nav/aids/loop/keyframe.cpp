#include "nav/aids/loop/keyframe.h"

#include <utility>

#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

constexpr std::size_t kFewestPoints = 15;

template <typename Measure>
double typical(const std::vector<Track>& tracks, const Measure& measure) {
  std::vector<double> values;
  std::ranges::transform(tracks, std::back_inserter(values), measure);
  return median(std::move(values));
}

std::optional<Keyframe> describeGround(const std::vector<Track>& tracks, const std::map<int, Pose>& poses) {
  constexpr std::size_t kSample = 40;
  const PoseTable table(poses);
  Keyframe keyframe{.frames = {poses.begin()->first, poses.rbegin()->first}, .points = static_cast<int>(tracks.size())};
  std::vector<Vector3d> ground;
  for (std::size_t i = 0; i < tracks.size(); i += std::max<std::size_t>(tracks.size() / kSample, 1)) {
    const LandmarkFit fit = fitLandmark(tracks[i], table, {});
    if (fit.is_sound && fit.parameters.z() > 0) ground.push_back(landmarkPosition(tracks[i], table, fit));
  }
  if (std::ssize(ground) < kFewestCommonPoints) return std::nullopt;
  keyframe.setGround(std::move(ground), poses.begin()->second.position);
  return keyframe;
}

}  // namespace

double halfView(const Camera& camera) {
  return std::min(camera.width / camera.fx, camera.height / camera.fy) / 2;
}

double wantedMotion(const Camera& camera) {
  constexpr double kShareOfFrame = 0.25;
  constexpr double kAmpleParallax = radians(10);
  return std::min(kShareOfFrame * 2 * halfView(camera), kAmpleParallax);
}

void Keyframe::setGround(std::vector<Vector3d> sample, const Vector3d& seen_from) {
  ground = std::move(sample);
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> values;
    for (const Vector3d& point : ground) values.push_back(point[axis]);
    centre[axis] = median(std::move(values));
  }
  range_m = (centre - seen_from).norm();
}

bool Keyframe::hasSpent(const Track& track) const {
  const auto same = [](const Observation& a, const Observation& b) { return a.frame == b.frame && a.point == b.point; };
  return std::ranges::find_first_of(track, spent, same) != track.end();
}

std::vector<Vector2d> Keyframe::groundInView(const Camera& camera, const Pose& pose, double margin) const {
  const Pose camera_from_world = pose.inverse();
  std::vector<Vector2d> seen;
  for (const Vector3d& point : ground) {
    const Vector3d in_camera = camera_from_world * point;
    const auto pixel = camera.project(in_camera);
    if (pixel && camera.contains(*pixel, margin * std::min(camera.width, camera.height)))
      seen.emplace_back(in_camera.hnormalized());
  }
  return seen;
}

double Keyframe::shareInView(const Camera& camera, const Pose& pose) const {
  return static_cast<double>(groundInView(camera, pose).size()) / static_cast<double>(ground.size());
}

double Keyframe::sigmasOutOfView(const Camera& camera, const Pose& pose, const Matrix3d& drift) const {
  const Vector3d axis = pose.rotation * Vector3d::UnitZ();
  const double range = std::clamp(axis.dot(centre - pose.position), range_m / 3, range_m * 3);
  const Vector3d residual = centre - pose.position - range * axis;
  const double outside = std::max(residual.norm() - range * halfView(camera), 0.0);
  return outside == 0 ? 0 : outside / std::sqrt(residual.normalized().dot(drift * residual.normalized()));
}

void KeyframeMaker::Pending::beginAt(Filter& filter, int frame) {
  if (first) filter.removePose(first->block);
  first = {frame, filter.keepPose(frame)};
}

std::optional<Keyframe> KeyframeMaker::update(Filter& filter, StoredPoses& stored, ImagePoints& points) {
  constexpr double kLeastParallaxSigmas = 20;
  const auto [frame, pose] = from_ == From::kOldest ? *filter.state().poses.begin() : *filter.state().poses.rbegin();
  if (std::exchange(last_frame_, frame) == frame) return std::nullopt;
  Pending& pending = by_mount_[points.mountOf(frame)];
  if (!pending.first) {
    pending.beginAt(filter, frame);
    return std::nullopt;
  }
  const Pose first_pose = filter.state().pose(pending.first->block);
  const double wanted = wantedMotion(points.cameraOf(frame));
  const double expected = first_pose.rotation.angularDistance(pose.rotation) +
                          (pose.position - first_pose.position).norm() / pending.range_m.value_or(1e-9);
  if (expected < 0.8 * wanted) return std::nullopt;  // Not yet worth matching.

  const std::vector<Track> tracks = points.pair(pending.first->frame, frame);
  if (tracks.size() < kFewestPoints) {
    pending.range_m.reset();
    pending.beginAt(filter, frame);
    return std::nullopt;
  }
  const std::map<int, Pose> poses{{pending.first->frame, first_pose}, {frame, pose}};
  const PoseTable table(poses);
  const double motion = typical(tracks, [](const Track& track) { return (track[1].point - track[0].point).norm(); });
  const double parallax = typical(tracks, [&](const Track& track) { return parallaxInSigmas(track, table); });
  if (motion < 0.8 * wanted) return std::nullopt;
  std::optional<Keyframe> keyframe = parallax >= kLeastParallaxSigmas ? describeGround(tracks, poses) : std::nullopt;
  if (!keyframe) {
    if (motion > 2 * wanted) pending.beginAt(filter, frame);
    return std::nullopt;
  }
  pending.range_m = keyframe->range_m;
  keyframe->key = stored.store(filter, {pending.first->block, BlockId::pose(frame)});
  filter.removePose(std::exchange(pending.first, std::nullopt)->block);
  return keyframe;
}

}  // namespace triptych::nav
