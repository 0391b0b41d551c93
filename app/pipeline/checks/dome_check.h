#pragma once

#include "app/flight/flight.h"
#include "app/solution/solution.h"
#include "app/solution/trust.h"

namespace triptych::app {

/// Doming: a lens model that is slightly wrong bends a block of downward photos into a dome or a bowl. A real hill
/// leaves the cameras upright, whereas a bent block leans them with its ground, so only the curvature that both show
/// counts. Nothing for a flight with an IMU, or one that does not look down.
std::optional<Check> checkDome(const Flight& flight, const Solution& solution);

}  // namespace triptych::app
