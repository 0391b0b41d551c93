#include "nav/init/telemetry_block.h"

#include "nav/geometry/rays.h"
#include "nav/graph/tie_points.h"

namespace triptych::nav {

std::vector<Plane> TelemetryBlock::groundPlanes() const {
  const std::vector<std::optional<Plane>> fitted =
      uses_relative_poses ? groundPlanesOf(block) : std::vector<std::optional<Plane>>(heights.size());
  std::vector<Plane> planes;
  for (std::size_t i = 0; i < heights.size(); ++i)
    planes.push_back(fitted[i].value_or(Plane{block.views[i].world_from_camera.position + Vector3d(0, 0, heights[i])}));
  return planes;
}

Vector3d TelemetryBlock::groundAt(int view, const Vector2d& pixel) const {
  const Ray ray = block.cameraOf(view).ray(block.views[view].world_from_camera, pixel);
  return ray.at(rangeToLevelGround(ray, heights[view]));
}

}  // namespace triptych::nav
