#pragma once

#include <span>

#include "app/pipeline/job/job.h"
#include "nav/graph/block.h"
#include "nav/init/view_pair.h"

namespace triptych::app {

/// Pairs of views that are neighbours in space or time. Their matching is unguided, because the tagged headings may be
/// wrong. Only `usable` views take part.
std::vector<PairRequest> pairsByTelemetry(const nav::Block& block, std::span<const int> usable, std::size_t neighbours);

/// Restricts the pairs that are considered.
struct PairFilter {
  std::function<bool(int, int)> is_wanted;  ///< Several threads ask at once.
  std::vector<double>
      reaches_m;  ///< By view, how far off the other camera may be. It bounds the search if few are wanted.
};

/// Pairs each view of a reconstructed block with those predicted to overlap it most, for guided matching. `grounds`
/// holds the ground plane that each view sees.
std::vector<PairRequest> pairsByOverlap(const nav::Block& block, std::span<const int> usable,
                                        std::span<const nav::Plane> grounds, std::size_t pairs_per_view,
                                        const PairFilter& filter = {});

/// Matches all the pairs in parallel. The requests must hold frame numbers, not view numbers.
std::vector<mosaic::MatchedPair> matchAll(const Job& job, const char* stage, const std::vector<PairRequest>& requests);

/// A pair's inliers.
nav::ViewPair viewPairOf(const mosaic::MatchedPair& pair);

}  // namespace triptych::app
