#include "nav/filter/trajectory.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {
namespace {

Vector3d sigmas(const Matrix3d& jacobian, const Matrix3d& covariance) {
  return (jacobian * covariance * jacobian.transpose()).diagonal().cwiseMax(0).cwiseSqrt();
}

}  // namespace

TrajectoryPoint report(const WorldFrame& world, double t, const Pose& world_from_body, const Matrix6d& covariance) {
  const Quaterniond ned_from_world = world.worldFromNed(world_from_body.position).conjugate();
  const Matrix3d turn = ned_from_world.toRotationMatrix();
  TrajectoryPoint point{.t = t, .position = world.toGeodetic(world_from_body.position)};
  point.attitude = rpyFromRotation(ned_from_world * world_from_body.rotation);
  point.position_covariance = turn * covariance.block<3, 3>(kPosition, kPosition) * turn.transpose();
  point.attitude_sigma = sigmas(rpyJacobian(point.attitude) * turn, covariance.block<3, 3>(kAttitude, kAttitude));
  return point;
}

TrajectoryPoint report(const WorldFrame& world, const InertialState& state, const InertialMatrix& covariance) {
  TrajectoryPoint point = report(world, state.t, state.world_from_body, covariance.topLeftCorner<6, 6>());
  const Matrix3d ned_from_world = world.worldFromNed(state.world_from_body.position).conjugate().toRotationMatrix();
  point.velocity = ned_from_world * state.velocity;
  point.gyro_bias = state.gyro_bias;
  point.accel_bias = state.accel_bias;
  point.velocity_sigma = sigmas(ned_from_world, covariance.block<3, 3>(kVelocity, kVelocity));
  point.gyro_bias_sigma = sigmas(Matrix3d::Identity(), covariance.block<3, 3>(kGyroBias, kGyroBias));
  point.accel_bias_sigma = sigmas(Matrix3d::Identity(), covariance.block<3, 3>(kAccelBias, kAccelBias));
  return point;
}

InertialState stateOf(const WorldFrame& world, const TrajectoryPoint& point) {
  const Vector3d position = world.toWorld(point.position);
  const Quaterniond from_ned = world.worldFromNed(position);
  return {point.t,
          {from_ned * rotationFromRpy(point.attitude), position},
          from_ned * point.velocity,
          point.gyro_bias,
          point.accel_bias};
}

std::optional<Vector3d> positionAt(const WorldFrame& world, std::span<const TrajectoryPoint> trajectory, double t) {
  if (trajectory.empty() || t < trajectory.front().t || t > trajectory.back().t) return std::nullopt;
  const auto after = std::ranges::lower_bound(trajectory, t, {}, &TrajectoryPoint::t);
  const Vector3d end = world.toWorld(after->position);
  if (after->t == t) return end;
  const auto before = std::prev(after);
  const Vector3d start = world.toWorld(before->position);
  return start + (end - start) * (t - before->t) / (after->t - before->t);
}

}  // namespace triptych::nav
