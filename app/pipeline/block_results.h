#pragma once

#include "app/pipeline/job.h"
#include "app/results/solution.h"

/// What the smoother and the adjustment of photos both do with a block. `view_of` gives a frame's view, if it has one.
namespace triptych::app {

using ViewOfFrame = std::function<std::optional<int>(int frame)>;

/// The plan's, in its order. A point with no height is put level with those that have one.
std::vector<nav::GroundPoint> groundPointsOf(const Job& job, const nav::WorldFrame& world, const ViewOfFrame& view_of);

std::vector<ControlResult> controlResultsOf(const Job& job, const nav::WorldFrame& world,
                                            std::span<const nav::GroundPointFit> fits, const ViewOfFrame& view_of);

/// By view, the RMS miss of its tie points, or zero.
std::vector<double> residualsOf(const nav::Block& block);

}  // namespace triptych::app
