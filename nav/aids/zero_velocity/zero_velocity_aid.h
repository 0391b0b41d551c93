#pragma once

#include "nav/aids/sensor/sensor_module.h"
#include "nav/filter/rows.h"
#include "nav/inertial/rest.h"

namespace triptych::nav {

/// The zero-velocity update (ZUPT). At rest the velocity is zero, and the gyros read their bias plus the Earth's rate.
Rows zeroVelocityRows(const WorldFrame& world, const InertialState& state, const RestSpell& spell);

extern const SensorModule kZeroVelocityModule;

}  // namespace triptych::nav
