#pragma once

#include <vector>

#include "nav/inertial/imu.h"

namespace triptych::nav {

/// A short stationary interval. Running motors may have shaken the vehicle.
struct RestSpell {
  double t = 0;  ///< Of its end.
  ImuSample mean;
  double rate_sigma = 0;  ///< The sigma of the mean rate on each axis (rad/s).
};

/// Stationary detection: the rest spells at the start of a log, or none if they last less than a second. Perfectly
/// steady flight looks the same to an IMU, so callers also consult GNSS or the images.
std::vector<RestSpell> findInitialRest(std::span<const ImuSample> samples, const ImuModel& imu);

}  // namespace triptych::nav
