#pragma once

#include <optional>

#include "nav/sensors/camera.h"

/// The one projection between the world and a frame's pixels. The solver, the mosaic, the views and the exports use it.
namespace triptych::nav {

/// How a camera moves, in its own axes, while a rolling shutter goes from the top row to the bottom. Its pose is that
/// of the middle row.
struct Shutter {
  Vector3d shift = Vector3d::Zero();
  Vector3d turn = Vector3d::Zero();
  /// The turn's change of pace: by a row's phase, the camera has turned by `phase * turn + phase^2 * bend`.
  Vector3d bend = Vector3d::Zero();

  /// A row's *phase*, which is its exposure time as a fraction of the readout: -0.5 at the top and 0.5 at the bottom.
  static double phaseOf(const Camera& camera, double row) { return (row - camera.centre().y()) / camera.height; }

  [[nodiscard]] bool isGlobal() const { return shift.isZero(0) && turn.isZero(0) && bend.isZero(0); }
  [[nodiscard]] Shutter scaled(double factor) const { return {factor * shift, factor * turn, factor * factor * bend}; }
  [[nodiscard]] Vector3d turnAt(double phase) const { return phase * (turn + phase * bend); }
  /// Where a point lies in the camera's axes at a phase. It is given in those of the middle row, here and below.
  [[nodiscard]] Vector3d movedAt(double phase, const Vector3d& point_in_camera) const {
    return point_in_camera - phase * shift - turnAt(phase).cross(point_in_camera);
  }
  /// The derivative of that by the phase.
  [[nodiscard]] Vector3d driftAt(double phase, const Vector3d& point_in_camera) const {
    return -shift - (turn + 2 * phase * bend).cross(point_in_camera);
  }
  /// The phase of the row that a point falls on.
  [[nodiscard]] double phaseOfPoint(const Camera& camera, const Vector3d& point_in_camera) const;
  [[nodiscard]] std::optional<Vector2d> project(const Camera& camera, const Vector3d& point_in_camera) const;
};

/// The intrinsics, pose and rolling-shutter motion of one frame.
struct PosedCamera {
  Camera camera;
  Pose world_from_camera;
  Shutter shutter;

  /// Nothing for a point that the lens does not reach. The pixel may lie outside the image.
  [[nodiscard]] std::optional<Vector2d> project(const Vector3d& point_in_world) const {
    return shutter.project(camera, world_from_camera.inverse() * point_in_world);
  }
  /// A pixel's ray, from the camera's pose when that row was exposed.
  [[nodiscard]] Ray ray(const Vector2d& pixel) const;
};

}  // namespace triptych::nav
