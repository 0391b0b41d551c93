#pragma once

#include <deque>

#include "app/pipeline/flight_run.h"

namespace triptych::app {

/// Lays each run's frames on the ground, and writes one mosaic of them to `file`. A flight that lies far from the rest
/// gets a mosaic of its own among its results. Returns the facts of `file`, if it was written.
std::optional<mosaic::MosaicFacts> makeMosaics(std::deque<FlightRun>& runs, const fs::path& file);

}  // namespace triptych::app
