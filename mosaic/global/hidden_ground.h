#pragma once

#include "mosaic/global/footprint.h"

namespace triptych::mosaic {

/// Occlusion detection: finds the ground that terrain hides from one frame, where orthorectifying it would show the
/// hill twice.
class HiddenGround {
 public:
  HiddenGround(const nav::WorldFrame& world, const nav::Surface& ground, const PlacedFrame& frame);

  /// For a point on the ground.
  [[nodiscard]] bool hides(const Vector3d& point) const;

  /// Whether no slope is steep enough to hide any of the frame's ground.
  [[nodiscard]] bool isOpen() const { return is_open_; }

 private:
  /// Negative infinity beyond the lattice.
  [[nodiscard]] double riseAt(const Vector2d& north_east) const;

  nav::Pose local_from_world_;  ///< North, east and down from the camera.
  Vector2d corner_;
  double step_ = 1;
  Eigen::ArrayXXf rises_;  ///< Of the ground above the camera, north by east.
  double highest_ = 0;
  double steepest_ = 0;
  bool is_open_ = false;
};

}  // namespace triptych::mosaic
