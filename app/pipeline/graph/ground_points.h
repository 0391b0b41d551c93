#pragma once

#include "app/pipeline/job/job.h"
#include "app/pipeline/matching/tie_tracks.h"
#include "app/solution/solution.h"

namespace triptych::app {

/// The plan's, in its order. A point with no height is put level with those that have one.
std::vector<nav::GroundPoint> groundPointsOf(const Job& job, const nav::WorldFrame& world, const ViewOfFrame& view_of);

std::vector<ControlResult> controlResultsOf(const Job& job, const nav::WorldFrame& world,
                                            std::span<const nav::GroundPointFit> fits, const ViewOfFrame& view_of);

}  // namespace triptych::app
