#pragma once

#include <deque>

#include "app/pipeline/flight/flight_run.h"

namespace triptych::app {

/// Before the run. Throws `InputError` for an aid that is asked for and that no vehicle has the data for, and tells of
/// flights that share a name.
void checkGroup(std::deque<FlightRun>& runs);

/// After the frames have their footprints: tells each vehicle that took part in no update why that was.
void noteCooperation(std::deque<FlightRun>& runs);

}  // namespace triptych::app
