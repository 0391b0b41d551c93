#pragma once

#include <span>

#include "nav/geometry/algebra.h"

/// The published constraints. Each row is a function of poses and image points that is zero when they agree.
namespace triptych::nav {

/// One camera's view of a landmark.
struct LineOfSight {
  Matrix3d world_from_camera;
  Vector3d position;
  Vector2d point;  ///< On the plane z = 1.

  [[nodiscard]] Vector3d direction() const { return world_from_camera * point.homogeneous(); }
};

struct ImplicitRows {
  VectorXd value;
  MatrixXd by_poses;   ///< Six columns for each view's error.
  MatrixXd by_points;  ///< Two columns for each view's point.
  int rank = 0;        ///< How many independent noises the rows carry.
};

/// The three-view paper's equation 6, and its extension to more views: an epipolar row for each two neighbours, and a
/// row that ties the two baselines' lengths for each three.
ImplicitRows threeViewRows(std::span<const LineOfSight> views, bool with_epipolar_rows);
/// Four trilinearities for each three neighbours: entries 11, 12, 21 and 22, in the cameras' own frames.
ImplicitRows trifocalRows(std::span<const LineOfSight> views);

}  // namespace triptych::nav
