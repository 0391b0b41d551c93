#pragma once

#include "app/flight/flight.h"
#include "app/formats/streams.h"
#include "app/settings/options.h"

namespace triptych::app {

/// A log, and any frames on its clock, before they are combined into a `Flight`.
struct Recording {
  fs::path log;  ///< For messages.
  Streams streams;
  bool imu_may_keep_gps_time = false;  ///< Whether the IMU may be on GPS time while the fixes are on UTC.
  std::vector<Frame> frames;           ///< Any telemetry is from the frames themselves, not from the log.
  std::vector<nav::Lens> lenses;
  std::string image_topic;  ///< In a bag.
  std::optional<nav::Pose> imu_from_camera;
  bool frames_heights_may_be_above_sea = false;
  double stamp_sigma_s = 0;  ///< Of the frames' times.
};

/// Default intrinsics for a camera of which only the image size is known.
nav::Lens unknownLens(int width, int height, double pixel_aspect = 1);

/// The fixes, with heights converted to the ellipsoid if their datum is known.
std::vector<nav::GnssFix> ellipsoidalFixes(const Streams& streams, Findings& findings);

/// With no IMU, each frame gets its position and attitude from the log. Frames of an uncalibrated camera get them even
/// with an IMU, in case the camera proves not to be rigidly attached to it. Throws `InputError`.
Flight flightOf(Recording recording, const Settings& settings);

}  // namespace triptych::app
