#include "nav/geometry/rotation.h"

namespace triptych::nav {

Quaterniond expRotation(const Vector3d& rotation_vector) {
  const double angle = rotation_vector.norm();
  const Vector3d axis_part = rotation_vector * (angle < 1e-9 ? 0.5 : std::sin(angle / 2) / angle);
  return {std::cos(angle / 2), axis_part.x(), axis_part.y(), axis_part.z()};
}

Vector3d logRotation(const Quaterniond& rotation) {
  const Eigen::AngleAxisd turn(rotation);
  return turn.angle() * turn.axis();
}

Matrix3d leftJacobianOf(const Vector3d& rotation_vector) {
  const double angle = std::max(rotation_vector.norm(), 1e-4);
  const Matrix3d cross = skew(rotation_vector);
  return Matrix3d::Identity() + (1 - std::cos(angle)) / square(angle) * cross +
         (angle - std::sin(angle)) / (angle * square(angle)) * cross * cross;
}

Quaterniond rotationFromRpy(const Vector3d& roll_pitch_yaw) {
  return expRotation({0, 0, roll_pitch_yaw.z()}) * expRotation({0, roll_pitch_yaw.y(), 0}) *
         expRotation({roll_pitch_yaw.x(), 0, 0});
}

Vector3d rpyFromRotation(const Quaterniond& parent_from_child) {
  const Matrix3d r = parent_from_child.toRotationMatrix();
  const double cos_pitch = std::hypot(r(2, 1), r(2, 2));
  const double pitch = std::atan2(-r(2, 0), cos_pitch);
  // Gimbal lock: pointing straight up or down, roll and yaw are the same rotation, which is reported as yaw.
  if (cos_pitch < 1e-9) return {0, pitch, std::atan2(-r(0, 1), r(1, 1))};
  return {std::atan2(r(2, 1), r(2, 2)), pitch, std::atan2(r(1, 0), r(0, 0))};
}

Matrix3d rpyJacobian(const Vector3d& roll_pitch_yaw) {
  const double cos_pitch = std::max(std::cos(roll_pitch_yaw.y()), 1e-3);
  const double tan_pitch = std::sin(roll_pitch_yaw.y()) / cos_pitch;
  const double cos_yaw = std::cos(roll_pitch_yaw.z());
  const double sin_yaw = std::sin(roll_pitch_yaw.z());
  Matrix3d jacobian;
  jacobian << cos_yaw / cos_pitch, sin_yaw / cos_pitch, 0,  //
      -sin_yaw, cos_yaw, 0,                                 //
      cos_yaw * tan_pitch, sin_yaw * tan_pitch, 1;
  return jacobian;
}

double wrapAngle(double angle) {
  return std::remainder(angle, 2 * kPi);
}

}  // namespace triptych::nav
