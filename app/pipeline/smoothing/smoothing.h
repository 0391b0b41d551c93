#pragma once

#include <deque>

#include "app/pipeline/flight_run.h"

namespace triptych::app {

/// Solves each filtered flight as a whole, and those that updates join as one. Where that fails, the filter's result
/// stands, with a warning.
void smoothFlights(std::deque<FlightRun>& runs);

}  // namespace triptych::app
