#include "nav/init/state_from_poses.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {

// Each position is p + v t + g t^2 / 2, plus the specific force integrated twice, which is linear in p, v and g.
std::optional<InitialState> stateFromPoses(const WorldFrame& world, std::span<const TimedPose> poses,
                                           const Vector3d& pivot, std::span<const ImuSample> samples) {
  constexpr double kMostMisfit = 0.25;  // Of gravity, or a tilt of 14 degrees.
  Matrix3d normal = Matrix3d::Zero();
  Matrix3d right = Matrix3d::Zero();
  Vector3d gained = Vector3d::Zero();
  Vector3d moved = Vector3d::Zero();
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const double since = poses[i].t - poses[0].t;
    const Vector3d terms(1, since, square(since) / 2);
    normal += terms * terms.transpose();
    right += (poses[i].world_from_body.position - moved) * terms.transpose();
    // The gyros carry the attitude only as far as the next pose, so their bias does not build up.
    Quaterniond attitude = poses[i].world_from_body.rotation;
    auto sample = std::ranges::upper_bound(samples, poses[i].t, {}, &ImuSample::t);
    for (double t = poses[i].t; i + 1 < poses.size() && t < poses[i + 1].t && sample != samples.end(); ++sample) {
      const double step = std::min(sample->t, poses[i + 1].t) - t;
      const Vector3d force = attitude * sample->force;
      moved += step * (gained + step / 2 * force);
      gained += step * force;
      attitude = attitude * expRotation(step * sample->rate);
      t += step;
    }
  }
  const Matrix3d fitted = right * normal.inverse();
  const Vector3d gravity = world.gravity(pivot);
  if ((fitted.col(2) - gravity).norm() > kMostMisfit * gravity.norm()) return std::nullopt;
  const Quaterniond level = Quaterniond::FromTwoVectors(fitted.col(2), gravity);
  const Vector3d position = pivot + level * (fitted.col(0) - pivot);
  const Quaterniond ned_from_world = world.worldFromNed(position).conjugate() * level;
  return InitialState{poses[0].t, world.toGeodetic(position), ned_from_world * fitted.col(1),
                      rpyFromRotation(ned_from_world * poses[0].world_from_body.rotation)};
}

}  // namespace triptych::nav
