#pragma once

#include "app/simulate/scenario.h"
#include "nav/job/progress.h"

namespace triptych::app {

struct SimulateOptions {
  fs::path scenario_file;  ///< If it came from one.
  bool overwrites = false;
};

/// Writes a flight folder with rendered frames, its truth, its terrain model and `ground.tif`, the ground that the
/// frames show. It replaces a flight simulated there before, and refuses a folder that holds any other. Throws
/// `InputError`. Several vehicles each get a folder within it, and the first of those holds `ground.tif`.
Findings simulateFlight(const Scenario& scenario, std::uint64_t seed, const fs::path& folder, Progress& progress,
                        const SimulateOptions& options = {});

}  // namespace triptych::app
