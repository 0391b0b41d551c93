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

/// With no IMU, the log gives each frame its place and attitude. A camera that is not calibrated gets those as well as
/// the IMU, as it may prove not to turn with that. Throws `InputError`.
Flight flightOf(Recording recording, const Settings& settings);

}  // namespace triptych::app
