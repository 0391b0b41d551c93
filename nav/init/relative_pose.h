#pragma once

#include "nav/init/epipolar.h"

namespace triptych::nav {

/// How one camera lies against another, but for the length of the baseline. Directions are in the first's axes.
struct RelativePose {
  Quaterniond first_from_second;
  Vector3d direction;
  Vector3d ground_normal;  ///< Of the plane nearest to the points, away from the camera.
};

/// Those that fit the rays about equally, the one that turns least first. A plane can leave two. `sigma` is a ray's.
std::vector<RelativePose> relativePosesOf(std::span<const RayPair> rays, double sigma);

}  // namespace triptych::nav
