#pragma once

#include <optional>
#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::mosaic {

/// How a camera has moved over a plane, in the axes that it had before.
struct PlaneMotion {
  Quaterniond reference_from_frame;
  Vector3d direction;  ///< Of the translation, whose length images cannot give.
  Vector3d normal;     ///< Of the plane, away from the camera.
  int inliers = 0;
};

/// Fits a homography to points of the planes z = 1, the reference's first, by RANSAC, and decomposes it. Of its four
/// solutions, two put the plane behind the camera; of the others, the one whose normal is nearer to the expected is
/// taken.
std::optional<PlaneMotion> motionOverPlane(const std::vector<std::pair<Vector2d, Vector2d>>& points, double tolerance,
                                           const Vector3d& expected_normal);

}  // namespace triptych::mosaic
