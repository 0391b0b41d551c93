#pragma once

#include <vector>

#include "nav/inertial/imu.h"

namespace triptych::nav {

/// A short stretch in which the vehicle stood still. Running motors may have shaken it.
struct RestSpell {
  double t = 0;  ///< Of its end.
  ImuSample mean;
  double rate_sigma = 0;  ///< Of the mean rate, on each axis.
};

/// The spells of rest with which a log begins, or none if it does not begin with a second or more of them.
/// Perfectly steady flight looks the same to an IMU, so callers also consult GNSS or the images.
std::vector<RestSpell> findInitialRest(std::span<const ImuSample> samples, const ImuModel& imu);

}  // namespace triptych::nav
