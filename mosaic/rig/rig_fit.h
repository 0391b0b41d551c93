#pragma once

#include <span>
#include <vector>

#include "nav/sensors/camera.h"

namespace triptych::mosaic {

/// A spot that two sensors of a rig show at one capture.
struct RigPoint {
  Vector3d ray;    ///< In the reference sensor's axes.
  Vector2d pixel;  ///< In the follower's frame.
};

/// The sensors of a rig lie too close together for any parallax, so a rotation relates them. It differs a little from
/// capture to capture, as they do not fire at quite the same instant.
struct RigCapture {
  Quaterniond follower_from_reference = Quaterniond::Identity();
  std::vector<RigPoint> points;

  /// The distances of the points that the rotation and the lens bring within `tolerance_px`.
  [[nodiscard]] std::vector<double> missesWithin(const nav::Camera& follower, double tolerance_px) const;
};

/// Robustly fits each capture's rotation, and if `frees_lens` the follower's focal length, centre and radial
/// distortion.
void fitRig(std::span<RigCapture> captures, nav::Camera& follower, bool frees_lens, double sigma_px);

}  // namespace triptych::mosaic
