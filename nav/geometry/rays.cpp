#include "nav/geometry/rays.h"

#include <algorithm>

namespace triptych::nav {

std::optional<Vector3d> intersectRays(std::span<const Ray> rays, double least_angle) {
  Matrix3d normal = Matrix3d::Zero();
  Vector3d right = Vector3d::Zero();
  double widest = 0;
  for (const Ray& ray : rays) {
    const Matrix3d across = Matrix3d::Identity() - ray.direction * ray.direction.transpose();
    normal += across;
    right += across * ray.origin;
    widest = std::max(widest, ray.direction.cross(rays.front().direction).norm());
  }
  if (widest < least_angle) return std::nullopt;
  return normal.inverse() * right;
}

double rangeToLevelGround(const Ray& ray, double height) {
  constexpr double kLeastDescent = 0.2;
  return height / std::max(ray.direction.z(), kLeastDescent);
}

}  // namespace triptych::nav
