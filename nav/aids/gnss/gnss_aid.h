#pragma once

#include "nav/aids/sensor/sensor_module.h"
#include "nav/filter/rows.h"

namespace triptych::nav {

/// Three rows for the antenna's position, north, east and down, and three for its velocity if the fix has one. `rate`
/// is the body's, in its own frame.
Rows gnssRows(const WorldFrame& world, const InertialState& state, const Vector3d& rate, const GnssFix& fix);

extern const SensorModule kGnssModule;

}  // namespace triptych::nav
