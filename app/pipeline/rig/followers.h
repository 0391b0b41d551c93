#pragma once

#include "app/pipeline/job/job.h"
#include "app/solution/solution.h"

namespace triptych::app {

/// Places each frame that follows another of its capture, by registering the two. Until then it counts as rejected.
void placeFollowers(const Job& job, Solution& solution);

}  // namespace triptych::app
