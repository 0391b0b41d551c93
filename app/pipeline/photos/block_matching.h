#pragma once

#include "app/pipeline/photos/block_loops.h"

namespace triptych::app {

struct BlockMatches {
  std::vector<PairResult> pairs;
  std::vector<BlockLoop> loops;
};

/// Matches the `usable` views as the plan's aids and the `named` triplets ask, and adjusts the block on them. The
/// sequential aid takes two rounds: neighbours by telemetry, then all that the first solution shows to overlap.
BlockMatches matchAndAdjust(const Job& job, std::span<const int> usable, std::span<const nav::Triplet> named,
                            TelemetryBlock& scene);

}  // namespace triptych::app
