#pragma once

#include <deque>

#include "app/pipeline/flight/flight_run.h"

namespace triptych::app {

/// Checks a group before the run. Throws `InputError` for a requested aid that no vehicle has the data for, and warns
/// of flights that share a name.
void checkGroup(std::deque<FlightRun>& runs);

/// Warns of each vehicle that took part in no cooperative update, with the reason. Needs the frames' footprints.
void noteCooperation(std::deque<FlightRun>& runs);

}  // namespace triptych::app
