#pragma once

#include "nav/filter/rows.h"
#include "nav/inertial/rest.h"

namespace triptych::nav {

/// At rest the velocity is zero, and the gyros read their bias and the Earth's turn.
Rows restRows(const WorldFrame& world, const InertialState& state, const RestSpell& spell);

}  // namespace triptych::nav
