#pragma once

#include "nav/adjustment/placement.h"
#include "nav/job/progress.h"

namespace triptych::nav {

/// A view with fewer tie points than this is left to its telemetry.
constexpr int kFewestPointsPerView = 10;

/// To level ground `height` below the ray's origin. A ray near the horizon, or above it, is cut short.
double rangeToLevelGround(const Ray& ray, double height);

/// Solves a block whose views `placeViews` has placed, `heights` above their ground. The positions in `tracks` are not
/// read. A loss that narrows by stages brings the views in from tens of pixels off; the block keeps the points that
/// fit.
void reconstruct(Block& block, const std::vector<TiePoint>& tracks, std::span<const double> heights,
                 const Progress& progress);

/// Adjusts a reconstructed block to the end, on more of the tracks, with the telemetry weighed by how well it fits.
void refine(Block& block, const std::vector<TiePoint>& tracks, const Progress& progress);

}  // namespace triptych::nav
