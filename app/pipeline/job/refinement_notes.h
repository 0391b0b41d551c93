#pragma once

#include "app/pipeline/job/job.h"
#include "app/solution/solution.h"

namespace triptych::app {

/// Warns of what solving the flight as a whole has found wrong with it.
void noteRefinement(const Job& job, const Solution& solution);

}  // namespace triptych::app
