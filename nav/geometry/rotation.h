#pragma once

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// The matrix for which `skew(a) * b` is `a x b`.
inline Matrix3d skew(const Vector3d& a) {
  Matrix3d matrix;
  matrix << 0, -a.z(), a.y(), a.z(), 0, -a.x(), -a.y(), a.x(), 0;
  return matrix;
}

Quaterniond expRotation(const Vector3d& rotation_vector);
Vector3d logRotation(const Quaterniond& rotation);
/// The left Jacobian of SO(3): the rotation about the parent's axes that a small change of a rotation vector causes.
Matrix3d leftJacobianOf(const Vector3d& rotation_vector);

/// `parent_from_child` for a child that is turned by yaw, then pitch, then roll.
Quaterniond rotationFromRpy(const Vector3d& roll_pitch_yaw);
Vector3d rpyFromRotation(const Quaterniond& parent_from_child);

/// How roll, pitch and yaw change with a small rotation about the parent's axes. Bounded at a pitch of 90 degrees.
Matrix3d rpyJacobian(const Vector3d& roll_pitch_yaw);

/// The same angle, from -pi to pi.
double wrapAngle(double angle);

}  // namespace triptych::nav
