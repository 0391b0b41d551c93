#pragma once

#include <span>

#include "app/pipeline/job.h"

namespace triptych::app {

/// Neighbours in place and in time, with no guide, because the tagged headings may be wrong. Only `usable` views take
/// part.
std::vector<PairRequest> pairsByTelemetry(const nav::Block& block, std::span<const int> usable, std::size_t neighbours);

/// The views that should overlap each one most, in a reconstructed block, each with a guide. `heights` are above the
/// ground.
std::vector<PairRequest> pairsByOverlap(const nav::Block& block, std::span<const int> usable,
                                        std::span<const double> heights, std::size_t pairs_per_view);

}  // namespace triptych::app
