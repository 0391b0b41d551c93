#pragma once

#include <deque>

#include "app/pipeline/flight/flight_run.h"
#include "app/settings/vehicle_names.h"

/// The triplets that an analyst names across vehicles.
namespace triptych::app {

struct SortedTriplets {
  std::vector<nav::SharedTriplet> usable;
  std::vector<std::pair<NamedTriplet, std::string>> refused;  ///< With the reason.
};

/// `names` and `solutions` are those of the vehicles that fly together. Only the solutions' frames are read.
SortedTriplets sortTriplets(const std::vector<NamedTriplet>& triplets, const std::vector<std::string>& names,
                            std::span<const Solution* const> solutions);

/// Records the named triplets that were never tried, and warns of all that had no effect.
void noteNamedTriplets(const std::vector<std::pair<NamedTriplet, std::string>>& refused, std::deque<FlightRun>& runs);

}  // namespace triptych::app
