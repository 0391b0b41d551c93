#pragma once

#include <span>

#include "nav/inertial/imu.h"
#include "nav/sensors/gnss_fix.h"

namespace triptych::nav {

/// Which of `delays` the fixes' times lag the IMU's by, or nothing if the motion does not show it. It needs no
/// attitude: over a few seconds, the two sensors' changes of velocity differ only by a rotation.
std::optional<double> findFixDelay(std::span<const ImuSample> samples, std::span<const GnssFix> fixes,
                                   std::span<const double> delays);

}  // namespace triptych::nav
