#pragma once

#include "app/pipeline/job/job.h"
#include "nav/init/start_search.h"
#include "nav/navigator/block_maps.h"

namespace triptych::app {

/// Says where the start differs from what was recorded or guessed. `mounting` is the turn of every heading, if any.
void noteStart(const Job& job, const nav::TelemetryBlock& scene, const nav::StartSearch& search,
               std::optional<double> mounting);

/// Says what the maps did to the block. `height` is the median flying height.
void notePlacing(const Job& job, const nav::BlockPlacing& placing, double height);

/// Each frame's part in the adjustment, in the form of the filter's records.
std::vector<nav::UpdateRecord> recordsOf(const Job& job, const nav::Block& block, std::span<const int> usable);

/// Names the photos whose tagged heading, tilt or position the images contradict.
void reportWrongTags(const Job& job, const nav::Block& block);

/// Rejects the matched frames among `lost`, which no map has placed as it has the others.
void leaveOutLost(const Job& job, std::span<const int> lost, Solution& solution);

}  // namespace triptych::app
