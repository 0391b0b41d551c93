#include "mosaic/global/footprint.h"

#include "nav/geometry/statistics.h"

namespace triptych::mosaic {

std::vector<Vector3d> footprintOf(const nav::WorldFrame& world, const nav::Surface& ground, const nav::Camera& camera,
                                  const nav::Pose& world_from_camera, const nav::Shutter& shutter) {
  constexpr int kPointsPerSide = 4;
  const Vector3d down = world.worldFromNed(world_from_camera.position) * Vector3d::UnitZ();
  const nav::PosedCamera posed{camera, world_from_camera, shutter};
  const nav::Ray middle = posed.ray(camera.centre());
  if (middle.direction.dot(down) < std::cos(kSteepestView) || !ground.castRay(world, middle)) return {};

  const std::array<Vector2d, 4> corners = camera.corners();
  std::vector<Vector3d> outline;
  for (std::size_t side = 0; side < corners.size(); ++side) {
    const Vector2d step = (corners[(side + 1) % corners.size()] - corners[side]) / kPointsPerSide;
    for (int i = 0; i < kPointsPerSide; ++i) {
      nav::Ray ray = posed.ray(corners[side] + i * step);
      if (const double descent = ray.direction.dot(down); descent < std::cos(kSteepestView)) {
        const Vector3d outward = (ray.direction - descent * down).normalized();
        ray.direction = std::cos(kSteepestView) * down + std::sin(kSteepestView) * outward;
      }
      if (const auto hit = ground.castRay(world, ray)) outline.push_back(*hit);
    }
  }
  if (outline.size() < 3) outline.clear();
  return outline;
}

double PlacedFrame::groundResolution() const {
  std::vector<double> depths;
  depths.reserve(footprint.size());
  for (const Vector3d& point : footprint) depths.push_back(std::abs((world_from_camera.inverse() * point).z()));
  return nav::median(std::move(depths)) / camera.fx;
}

}  // namespace triptych::mosaic
