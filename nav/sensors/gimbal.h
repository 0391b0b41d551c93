#pragma once

#include <optional>
#include <span>
#include <vector>

#include "nav/sensors/camera.h"

namespace triptych::nav {

/// As `panTiltRotation` takes them.
struct PanTilt {
  double pan = 0;
  double tilt = 0;
};

/// The angles that give a line of sight, in the axes that carry the gimbal.
PanTilt panTiltOf(const Vector3d& line_of_sight);

/// How a simulated gimbal moves.
struct GimbalPlan {
  PanTilt rest;
  /// The mosaic paper's scan about `rest`: each frame aims at the edge of the one before, and the pan reverses at this
  /// offset (rad).
  std::optional<double> scan_limit;
  std::optional<Vector3d> aim;  ///< A point of the world to keep in the middle of the view.
};

/// The angles of each frame. `mounts` are the gimbal's base in the world, and `cameras` the lens, by frame.
std::vector<PanTilt> steerGimbal(const GimbalPlan& plan, std::span<const Pose> mounts, std::span<const Camera> cameras);

/// A scanning gimbal's encoders have three errors that images reveal: a scale error about the body's x axis, one about
/// its y axis, and backlash. By frame, this is the Jacobian of the camera's turn in the body frame by those, each in
/// its own sigmas. `sigma` is the recorded angles' noise.
std::vector<Matrix3d> encoderJacobians(std::span<const Quaterniond> body_from_camera, double sigma);

/// How a camera sweeps.
struct Scan {
  std::vector<int> sweep_of;  ///< By frame. A sweep runs one way; -1 is for a gimbal that stands still.
  std::vector<int> downward;  ///< The frames nearest to straight down, one for each sweep that passes there.

  [[nodiscard]] int sweeps() const;
  [[nodiscard]] bool isDownward(int frame) const;
  /// The median number of frames from one downward frame to the next.
  [[nodiscard]] int period() const;
};

/// Finds the sweeps in recorded angles, whose noise is `sigma`, whether they pan or tilt. Nothing for a gimbal that is
/// fixed, steadies the view or is steered by hand. `view` is the narrower side of the field of view (rad).
std::optional<Scan> recogniseScan(std::span<const PanTilt> angles, double sigma, double view);

}  // namespace triptych::nav
