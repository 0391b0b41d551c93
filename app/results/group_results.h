#pragma once

#include "app/results/results.h"

namespace triptych::app {

/// As "#rrggbb". Every view and report gives a vehicle the same one.
std::string colourOfVehicle(int vehicle);

/// Each vehicle's findings, prefixed with its name. A finding common to all vehicles appears once.
Findings findingsOf(std::span<const Results> vehicles);

/// Writes the summary and the report of several vehicles. Their shared mosaic, if any, must be in `folder` already.
void writeGroupResults(const fs::path& folder, std::span<const Results> vehicles,
                       const std::optional<mosaic::MosaicFacts>& mosaic);

}  // namespace triptych::app
