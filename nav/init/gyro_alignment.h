#pragma once

#include "nav/inertial/imu.h"
#include "nav/init/view_pair.h"
#include "nav/sensors/rig.h"

namespace triptych::nav {

/// One camera's frames beside an IMU's samples, before anything is known of the vehicle's state.
struct CameraOnImu {
  struct Frame {
    double t = 0;
    Pose body_from_camera;
  };

  std::span<const ImuSample> samples;
  ImuModel imu;
  std::vector<Frame> frames;  ///< In order of time, and within the samples' span.
  Lens lens;
  double gimbal_sigma = 0;
  /// The matches of two of the frames, the earlier first.
  std::function<ViewPair(int, int)> match;
};

struct GyroAlignment {
  Vector3d gyro_bias = Vector3d::Zero();
  Camera camera;
  MountCorrection mount;
};

/// Makes the turns that the gyros measure between frames fit the frames' epipolar geometry, on a sample of the flight.
/// That shows the gyros' bias; the focal length, distortion and model of a lens that is not calibrated; and with
/// `finds_mount`, how the camera is mounted and its clock's offset. What the motion does not show stays as declared.
GyroAlignment alignWithGyros(const CameraOnImu& rig, bool finds_mount);

}  // namespace triptych::nav
