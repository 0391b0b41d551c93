#pragma once

#include <deque>

#include "app/pipeline/flight_run.h"

namespace triptych::app {

/// Gives each run its solution. Those that can cooperate are flown together on one clock; the others are solved alone,
/// with a warning that says why.
void navigateTogether(std::deque<FlightRun>& runs);

}  // namespace triptych::app
