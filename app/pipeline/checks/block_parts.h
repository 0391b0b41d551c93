#pragma once

#include "app/pipeline/job/job.h"
#include "app/solution/solution.h"

namespace triptych::app {

/// For a flight with no IMU, names the groups of frames that share no ground, and gives each later sortie's offset in
/// height from the first.
void noteBlockParts(const Job& job, const Solution& solution);

}  // namespace triptych::app
