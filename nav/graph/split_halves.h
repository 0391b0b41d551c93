#pragma once

#include "nav/graph/bundle_adjustment.h"

namespace triptych::nav {

/// Solves a block twice: from the tie points that lie nearer the middles of their frames, and from the rest. An error
/// that the solution has absorbed, such as the lens model's, bends the two differently. Returns the distance within
/// which they put the ground of two thirds of the views (m), or nothing if the points are too few to halve.
std::optional<double> halvesApart(const Block& block, AdjustmentOptions options, const Progress& progress);

}  // namespace triptych::nav
