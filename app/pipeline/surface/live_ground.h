#pragma once

#include "app/pipeline/job/job.h"
#include "nav/graph/block.h"

namespace triptych::app {

/// Redraws every frame of the live mosaic, at its pose in the current block or in the final solution.
void showLive(const Job& job, const nav::WorldFrame& world, const nav::Block& block);
void showLive(const Job& job, const Solution& solution);

}  // namespace triptych::app
