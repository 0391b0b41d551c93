#pragma once

#include "app/flight/flight.h"
#include "app/formats/streams.h"
#include "app/settings/options.h"

namespace triptych::app {

/// A log, and perhaps frames on its clock, before they are made one flight.
struct Recording {
  fs::path log;  ///< For messages.
  Streams streams;
  bool imu_may_keep_gps_time = false;  ///< While the fixes keep UTC.
  std::vector<Frame> frames;           ///< Any telemetry that they have is their own.
  std::vector<nav::Lens> lenses;
  std::optional<nav::Pose> imu_from_camera;
  bool frames_heights_may_be_above_sea = false;
};

/// A lens of which only the image is known.
nav::Lens unknownLens(int width, int height, double pixel_aspect = 1);

/// The fixes, above the ellipsoid as far as that is known.
std::vector<nav::GnssFix> ellipsoidalFixes(const Streams& streams, Findings& findings);

/// Frames go with the IMU only if their camera is calibrated. Otherwise the log gives each its place and attitude.
/// Throws `InputError`.
Flight flightOf(Recording recording, const Settings& settings);

}  // namespace triptych::app
