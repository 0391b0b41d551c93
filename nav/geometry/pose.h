#pragma once

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// A rigid transform, named `b_from_a`: `position` is the origin of a in b.
struct Pose {
  Quaterniond rotation = Quaterniond::Identity();
  Vector3d position = Vector3d::Zero();

  [[nodiscard]] Pose inverse() const { return {rotation.conjugate(), rotation.conjugate() * -position}; }
  Vector3d operator*(const Vector3d& point) const { return rotation * point + position; }
  Pose operator*(const Pose& other) const { return {(rotation * other.rotation).normalized(), *this * other.position}; }
};

/// `normal` has unit length, and points away from the cameras that see it.
struct Plane {
  Vector3d point;
  Vector3d normal = Vector3d::UnitZ();
};

struct Ray {
  Vector3d origin;
  Vector3d direction;  ///< Unit length.

  [[nodiscard]] Vector3d at(double range) const { return origin + range * direction; }
};

}  // namespace triptych::nav
