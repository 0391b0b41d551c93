#pragma once

#include "app/pipeline/block/block_pairs.h"
#include "app/pipeline/block/telemetry_priors.h"
#include "nav/tracks/triplet.h"

namespace triptych::app {

struct BlockLoop {
  nav::UpdateRecord record;
  bool is_named = false;
};

/// Tries the named triplets and, if the plan has the loop aid, searches for others. The pairs of those that pass join
/// `pairs`, for the adjustment to close.
std::vector<BlockLoop> findLoops(const Job& job, const nav::TelemetryBlock& scene, std::span<const int> usable,
                                 std::span<const nav::Triplet> named, BlockPairs& pairs);

}  // namespace triptych::app
