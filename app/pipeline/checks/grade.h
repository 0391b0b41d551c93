#pragma once

#include "app/pipeline/job/job.h"
#include "app/results/results.h"

namespace triptych::app {

/// Whether a failed check shows the frames' geometry as a whole to be wrong, and not only worse than its sigmas say.
bool isCondemned(std::span<const Check> checks);

/// Gives the results their checks and their grade, and warns of each check that failed. The accuracy waits for the
/// mosaic.
void grade(const Job& job, Results& results);

}  // namespace triptych::app
