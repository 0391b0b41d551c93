#pragma once

#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "nav/inertial/strapdown.h"

namespace triptych::nav {

/// NaNs, for a quantity that a source does not give, such as the velocity of a photo.
inline Vector3d unknownVector() {
  return Vector3d::Constant(std::numeric_limits<double>::quiet_NaN());
}

/// A state as it is reported, in the local north-east-down (NED) frame at its own position.
struct TrajectoryPoint {
  double t = 0;
  Geodetic position;
  Vector3d velocity = unknownVector();
  Vector3d attitude = unknownVector();  ///< Roll, pitch and yaw.
  Vector3d gyro_bias = unknownVector();
  Vector3d accel_bias = unknownVector();
  Matrix3d position_covariance = Matrix3d::Zero();
  Vector3d velocity_sigma = unknownVector();
  Vector3d attitude_sigma = unknownVector();
  Vector3d gyro_bias_sigma = unknownVector();
  Vector3d accel_bias_sigma = unknownVector();

  [[nodiscard]] Vector3d positionSigma() const { return position_covariance.diagonal().cwiseMax(0).cwiseSqrt(); }
};

using Trajectory = std::vector<TrajectoryPoint>;

TrajectoryPoint report(const WorldFrame& world, double t, const Pose& world_from_body, const Matrix6d& covariance);
TrajectoryPoint report(const WorldFrame& world, const InertialState& state, const InertialMatrix& covariance);

/// The inverse of `report`, for a point with no unknown parts.
InertialState stateOf(const WorldFrame& world, const TrajectoryPoint& point);

/// The position at a time, by linear interpolation. Nothing outside the trajectory's span.
std::optional<Vector3d> positionAt(const WorldFrame& world, std::span<const TrajectoryPoint> trajectory, double t);

}  // namespace triptych::nav
