#pragma once

#include <span>
#include <vector>

#include "nav/geometry/earth.h"

namespace triptych::terrain {

/// Those points that lie on the ground itself, by a slope filter (Vosselman): a point on a roof or a tree has others
/// well below it nearby. There must be at least one point.
std::vector<Vector3d> pointsOnBareEarth(const nav::WorldFrame& world, std::span<const Vector3d> points);

}  // namespace triptych::terrain
