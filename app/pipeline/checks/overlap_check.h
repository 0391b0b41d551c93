#pragma once

#include <functional>

#include "app/solution/solution.h"
#include "mosaic/matching/pair_matching.h"
#include "nav/geometry/surface.h"

namespace triptych::app {

/// Catches tears, and a wrong surface: the two rays of a match should meet the ground at one spot. `sigma_m` is that of
/// the ground's height. Nothing if no frames are matched.
std::optional<Check> checkOverlaps(const Solution& solution, const nav::Surface& ground, double sigma_m,
                                   const std::function<mosaic::Matches(const PairResult&)>& matches_of);

}  // namespace triptych::app
