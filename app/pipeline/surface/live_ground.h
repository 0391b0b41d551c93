#pragma once

#include "app/pipeline/job/job.h"
#include "nav/graph/block.h"

namespace triptych::app {

/// Lays every frame afresh: as a block has them so far, or as they were solved.
void showLive(const Job& job, const nav::WorldFrame& world, const nav::Block& block);
void showLive(const Job& job, const Solution& solution);

}  // namespace triptych::app
