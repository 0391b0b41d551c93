#pragma once

#include "app/pipeline/job/job.h"
#include "app/solution/solution.h"

namespace triptych::app {

/// Warns of what the smoother or bundle adjustment found: GNSS faults, false loop closures, calibration errors and bad
/// ground control.
/// A calibration is advised for reuse only if the solution has passed its checks.
void noteRefinement(const Job& job, const Solution& solution, bool has_passed_checks);

}  // namespace triptych::app
