#pragma once

#include <span>

#include "app/pipeline/job/job.h"
#include "nav/graph/block.h"
#include "nav/init/view_pair.h"

namespace triptych::app {

/// Neighbours in place and in time, with no guide, because the tagged headings may be wrong. Only `usable` views take
/// part.
std::vector<PairRequest> pairsByTelemetry(const nav::Block& block, std::span<const int> usable, std::size_t neighbours);

/// The views that should overlap each one most, in a reconstructed block, each with a guide. `grounds` are what each
/// view sees. `is_wanted` may narrow the pairs that are considered.
std::vector<PairRequest> pairsByOverlap(const nav::Block& block, std::span<const int> usable,
                                        std::span<const nav::Plane> grounds, std::size_t pairs_per_view,
                                        const std::function<bool(int, int)>& is_wanted = {});

/// Matches them all, in parallel. Their numbers must be frames'.
std::vector<mosaic::MatchedPair> matchAll(const Job& job, const char* stage, const std::vector<PairRequest>& requests);

/// A pair's inliers.
nav::ViewPair viewPairOf(const mosaic::MatchedPair& pair);

}  // namespace triptych::app
