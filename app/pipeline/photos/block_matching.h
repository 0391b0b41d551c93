#pragma once

#include "app/pipeline/photos/telemetry_block.h"

namespace triptych::app {

/// Matches the `usable` views and adjusts the block on them, in two rounds: neighbours by telemetry, and then all that
/// overlap in the first round's solution. Returns the pairs that it tried.
std::vector<PairResult> matchAndAdjust(const Job& job, std::span<const int> usable, TelemetryBlock& scene);

}  // namespace triptych::app
