#pragma once

#include "nav/geometry/camera.h"

namespace triptych::nav {

/// How a camera moves, in its own axes, while a rolling shutter goes from the top row to the bottom. Its pose is that
/// of the middle row.
struct Shutter {
  Vector3d shift = Vector3d::Zero();
  Vector3d turn = Vector3d::Zero();

  /// From -0.5 at the top to 0.5 at the bottom.
  static double phaseOf(const Camera& camera, double row) { return (row - camera.centre().y()) / camera.height; }

  [[nodiscard]] Shutter scaled(double factor) const { return {factor * shift, factor * turn}; }
  /// How far a point moves in the camera's axes, over the whole of it.
  [[nodiscard]] Vector3d driftOf(const Vector3d& point_in_camera) const { return -shift - turn.cross(point_in_camera); }

  [[nodiscard]] std::optional<Vector2d> project(const Camera& camera, const Vector3d& point_in_camera) const {
    std::optional<Vector2d> pixel = camera.project(point_in_camera);
    for (int pass = shift.isZero(0) && turn.isZero(0) ? 0 : 2; pass > 0 && pixel; --pass)
      pixel = camera.project(point_in_camera + phaseOf(camera, pixel->y()) * driftOf(point_in_camera));
    return pixel;
  }
};

}  // namespace triptych::nav
