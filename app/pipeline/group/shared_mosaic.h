#pragma once

#include <deque>

#include "app/pipeline/flight_run.h"

namespace triptych::app {

/// Lays each run's frames on the ground, and writes one mosaic of them to `file`. A flight that lies far from the rest
/// gets a mosaic of its own among its results. Returns the facts of `file`, if it was written.
std::optional<mosaic::MosaicFacts> makeMosaics(std::deque<FlightRun>& runs, const mosaic::PieceStore& pieces,
                                               const fs::path& file);
/// Leaves a part of that among the pieces, as `mosaic::prepareGlobalMosaic` does.
void prepareMosaics(std::deque<FlightRun>& runs, const mosaic::PieceStore& pieces,
                    const std::optional<mosaic::Share>& share);

}  // namespace triptych::app
