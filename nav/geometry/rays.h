#pragma once

#include <optional>
#include <span>

#include "nav/geometry/pose.h"

namespace triptych::nav {

/// The point nearest to some rays, or nothing if they are too nearly parallel.
std::optional<Vector3d> intersectRays(std::span<const Ray> rays, double least_angle = radians(1));

/// To level ground `height` below the ray's origin. A ray near the horizon, or above it, is cut short.
double rangeToLevelGround(const Ray& ray, double height);

}  // namespace triptych::nav
