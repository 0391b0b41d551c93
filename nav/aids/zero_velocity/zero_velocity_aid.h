#pragma once

#include "nav/aids/sensor/sensor_module.h"
#include "nav/filter/rows.h"
#include "nav/inertial/rest.h"

namespace triptych::nav {

/// The zero-velocity update. At rest the velocity is zero, and the gyros read their bias and the Earth's turn.
Rows zeroVelocityRows(const WorldFrame& world, const InertialState& state, const RestSpell& spell);

extern const SensorModule kZeroVelocityModule;

}  // namespace triptych::nav
