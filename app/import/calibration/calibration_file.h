#pragma once

#include "app/import/calibration/flight_yaml.h"

namespace triptych::app {

/// What a file given with `--camera` says.
struct CalibrationFile {
  std::string format;  ///< The format's name, for display.
  std::vector<CameraSection> cameras;
  std::vector<nav::MountCorrection> corrections;  ///< Empty, or one for each camera of the calibrated rig.
  // Extrinsics, time offset and IMU noise, used only for recordings that do not state their own.
  std::optional<nav::Pose> imu_from_camera;   ///< In the IMU's own axes.
  std::optional<nav::Pose> body_from_camera;  ///< With any gimbal at zero.
  double time_offset_s = 0;
  std::optional<nav::ImuModel> imu;
  std::vector<std::string> topics;  ///< Those that the cameras of Kalibr's chain name.
};

/// Reads a calibration written by Triptych, Kalibr, OpenCV, ROS, COLMAP or Orthority. Of Kalibr's chain it takes the
/// camera whose topic is `image_topic`, or else the first. Throws `InputError`.
CalibrationFile readCalibrationFile(const fs::path& file, const std::string& image_topic = "");

/// Judges by the file's name alone.
bool mayBeCalibration(const fs::path& file);

}  // namespace triptych::app
