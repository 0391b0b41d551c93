#pragma once

#include <deque>

#include "app/pipeline/graph/estimation.h"

namespace triptych::app {

/// Starts a factor graph from each flight's filter, and one for all of those that updates join, and diagnoses it. Where
/// a graph cannot be solved, now or later, the filter's result stands, with a warning.
std::vector<std::unique_ptr<Estimation>> startFromFilters(std::deque<FlightRun>& runs);

}  // namespace triptych::app
