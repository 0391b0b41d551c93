#pragma once

#include "nav/aids/sensor/sensor_module.h"

namespace triptych::nav {

/// The barometer holds changes of height. A reading is the height plus three errors, which are estimated with it:
/// - a bias, unknown at first, which wanders;
/// - a share of the climb since the first reading, as the air is warmer or colder than the standard atmosphere;
/// - a share of the dynamic pressure, which reaches the sensor as the aircraft moves.
extern const SensorModule kBarometerModule;

}  // namespace triptych::nav
