#pragma once

#include <optional>
#include <span>

#include "nav/geometry/pose.h"

namespace triptych::nav {

/// Triangulates the point nearest to some rays. Nothing if their parallax is below `least_angle` (rad).
std::optional<Vector3d> intersectRays(std::span<const Ray> rays, double least_angle = radians(1));

/// The range to level ground `height` below the ray's origin. It is capped for a ray near or above the horizon.
double rangeToLevelGround(const Ray& ray, double height);

}  // namespace triptych::nav
