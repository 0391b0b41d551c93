#pragma once

#include "app/flight/flight.h"
#include "app/output/claim.h"

namespace triptych::app {

constexpr const char* kSimulatedHeading = "# Simulated by Triptych.\n";
constexpr const char* kSimulatedTerrain = "dtm.tif";

/// What a simulation of this flight may write: any earlier simulation is its to replace.
Claim claimOfSimulation(const fs::path& folder, const Flight& flight);

}  // namespace triptych::app
