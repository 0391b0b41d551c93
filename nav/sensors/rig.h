#pragma once

#include <string>

#include "nav/sensors/calibration_parts.h"
#include "nav/sensors/camera.h"

/// A rig is one or more cameras on a body. Each has a mount, and a lens for each of its zooms.
namespace triptych::nav {

/// The relative sigma of a focal length that no metadata gives.
constexpr double kUnknownFocalSigma = 0.3;
/// No lens has a shorter focal length, as a share of the longer side. That is a view of 157 degrees.
constexpr double kShortestFocalShare = 0.1;

/// A lens's current intrinsics, their prior, and how far they may be refined.
struct Lens {
  Camera camera;
  Camera prior;
  double focal_sigma_share = 0;  ///< The focal length's relative sigma. Zero fixes all but the parts in `freedom`.
  double zoom = 1;               ///< How many times the declared focal length this one is.
  double readout_s = 0;          ///< How long after the top row the bottom one is exposed.
  double prior_readout_s = 0;
  CalibrationFreedom freedom;
  int mount = 0;  ///< The camera of the rig that it belongs to.

  [[nodiscard]] bool isCalibrated() const { return focal_sigma_share == 0; }
};

/// Corrections to a camera's declared extrinsics (boresight) and clock.
struct MountCorrection {
  Vector3d boresight = Vector3d::Zero();  ///< A rotation vector in the body frame.
  double time_offset_s = 0;               ///< To be added to the frames' times.
};

/// The extrinsics that one camera's frames share. Each frame has its own attitude on the body, as a gimbal may turn it.
struct Mount {
  std::string name;
  Vector3d lever_arm = Vector3d::Zero();  ///< The camera's place in the body frame (m).
  double gimbal_sigma = 0;                ///< rad
  MountCorrection corrected;              ///< Already applied to the frames.
};

}  // namespace triptych::nav
