#pragma once

#include "app/pipeline/job/job.h"
#include "app/solution/solution.h"

namespace triptych::app {

/// Warns of what the smoother or bundle adjustment found: GNSS faults, false loop closures, calibration errors and bad
/// ground control.
void noteRefinement(const Job& job, const Solution& solution);

}  // namespace triptych::app
