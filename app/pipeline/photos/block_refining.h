#pragma once

#include "app/pipeline/photos/telemetry_block.h"
#include "app/results/solution.h"

namespace triptych::app {

/// Holds an adjusted block on the plan's ground control, and puts it on Earth if it was not. Returns whether any point
/// holds it.
bool holdOnGround(const Job& job, TelemetryBlock& scene, Solution& solution);

/// Finds what the block shows of its lenses, and allows for a rolling shutter if that makes it fit much better.
void calibrateBlock(const Job& job, nav::Block& block, Refinement& refinement);

/// Gives each view the velocity that its neighbours' places and times show, for a rolling shutter.
void setMotions(const Flight& flight, nav::Block& block);

}  // namespace triptych::app
