#pragma once

#include "nav/sensors/barometer.h"
#include "nav/simulation/sensors.h"

namespace triptych::nav {

/// Two readings a second, on a day whose pressure and temperature are drawn too.
std::vector<PressureAltitude> simulateBarometer(const TrueMotion& motion, const BarometerModel& model, Noise& noise);

}  // namespace triptych::nav
