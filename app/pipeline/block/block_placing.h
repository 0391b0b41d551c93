#pragma once

#include "app/pipeline/job/job.h"
#include "nav/init/telemetry_block.h"
#include "nav/navigator/block_maps.h"

namespace triptych::app {

/// Places a graph with no IMU on the plan's maps and the analyst's fixes. `scene` is what it was started from. A graph
/// with no place on Earth gets one if it is found.
nav::BlockPlacing placeOnMaps(const Job& job, const nav::TelemetryBlock& scene, std::span<const int> usable,
                              nav::FactorGraph& graph);

}  // namespace triptych::app
