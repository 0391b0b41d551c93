#pragma once

#include <deque>

#include "app/pipeline/flight/flight_run.h"

namespace triptych::app {

/// Runs the filter of each flight that has an IMU. Those that can cooperate are filtered together on a common clock;
/// the others are solved alone, with a warning that says why.
void navigateTogether(std::deque<FlightRun>& runs);

}  // namespace triptych::app
