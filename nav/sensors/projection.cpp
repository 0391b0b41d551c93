#include "nav/sensors/projection.h"

#include <algorithm>

#include "nav/geometry/rotation.h"

namespace triptych::nav {

// The row depends on the phase and the phase on the row, so this iterates to their fixed point.
double Shutter::phaseOfPoint(const Camera& camera, const Vector3d& point_in_camera) const {
  constexpr int kPasses = 4;

  double phase = 0;
  for (int pass = isGlobal() ? 1 : kPasses; pass > 0; --pass)
    phase = std::clamp(phaseOf(camera, camera.pixelOf(movedAt(phase, point_in_camera).hnormalized()).y()), -1.0, 1.0);
  return phase;
}

std::optional<Vector2d> Shutter::project(const Camera& camera, const Vector3d& point_in_camera) const {
  if (isGlobal() || point_in_camera.z() <= 0) return camera.project(point_in_camera);
  return camera.project(movedAt(phaseOfPoint(camera, point_in_camera), point_in_camera));
}

Ray PosedCamera::ray(const Vector2d& pixel) const {
  const double phase = Shutter::phaseOf(camera, pixel.y());
  return camera.ray(world_from_camera * Pose{expRotation(shutter.turnAt(phase)), phase * shutter.shift}, pixel);
}

}  // namespace triptych::nav
