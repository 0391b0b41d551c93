#pragma once

#include "nav/geometry/earth.h"
#include "nav/graph/block.h"

namespace triptych::nav {

/// A flight with no IMU while its start is sought: its frames as views, one for each, with their telemetry as priors.
struct TelemetryBlock {
  WorldFrame world;
  Block block;
  std::vector<double> heights;  ///< Of each view above its ground (m).
  bool heights_are_known = false;
  /// The flying height that gives the scale, if the positions are fewer than two or are all of one place.
  std::optional<double> scale_height;
  bool is_scale_guessed = false;  ///< Whether nothing tells that height.
  /// Of the error that all the positions share. A receiver's is mostly the same for minutes on end, and no number of
  /// frames averages that part away.
  Vector3d shared_sigma = Vector3d::Zero();
  bool has_recorded_heights = false;  ///< Otherwise the heights rest on a rough level of the ground.
  bool has_recorded_attitudes = false;
  /// Whether the views are placed by the relative poses of pairs, and not over level ground.
  bool uses_relative_poses = false;

  /// The ground that each view sees, roughly.
  [[nodiscard]] std::vector<Plane> groundPlanes() const;
  /// Where a pixel's ray meets level ground at the view's height. One near the horizon stops short.
  [[nodiscard]] Vector3d groundAt(int view, const Vector2d& pixel) const;
};

}  // namespace triptych::nav
