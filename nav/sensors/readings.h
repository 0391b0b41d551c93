#pragma once

#include <vector>

#include "nav/inertial/rest.h"
#include "nav/sensors/barometer.h"
#include "nav/sensors/gnss_fix.h"

namespace triptych::nav {

/// What the sensors other than the IMU and the cameras have measured, each in order of time.
struct Readings {
  std::vector<GnssFix> fixes;
  std::vector<PressureAltitude> pressure_altitudes;
  BarometerModel barometer;
  std::vector<RestSpell> rest;  ///< A recording has none: the choice of a start finds them.

  /// Adds to every time.
  void shiftTimes(double seconds) {
    for (GnssFix& fix : fixes) fix.t += seconds;
    for (PressureAltitude& reading : pressure_altitudes) reading.t += seconds;
    for (RestSpell& spell : rest) spell.t += seconds;
  }
};

}  // namespace triptych::nav
