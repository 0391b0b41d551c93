#pragma once

#include "app/import/calibration/flight_yaml.h"

namespace triptych::app {

/// What a file given with `--camera` says.
struct CalibrationFile {
  std::string format;  ///< In words.
  std::vector<CameraSection> cameras;
  std::vector<nav::MountCorrection> corrections;  ///< None, or one for each camera of the rig that it was made from.
  // The rest serves only recordings that have no figures of their own.
  std::optional<nav::Pose> imu_from_camera;   ///< In the IMU's own axes.
  std::optional<nav::Pose> body_from_camera;  ///< With any gimbal at zero.
  double time_offset_s = 0;
  std::optional<nav::ImuModel> imu;
};

/// Ours, Kalibr's, OpenCV's, ROS's, COLMAP's or Orthority's. Throws `InputError`.
CalibrationFile readCalibrationFile(const fs::path& file);

/// Whether it is named as such files are.
bool mayBeCalibration(const fs::path& file);

}  // namespace triptych::app
