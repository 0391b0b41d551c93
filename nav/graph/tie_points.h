#pragma once

#include "nav/graph/block.h"

namespace triptych::nav {

Ray rayOf(const Block& block, const ImagePoint& seen);
/// Triangulates a point. Nothing if the parallax is below `least_angle` (rad).
std::optional<Vector3d> intersect(const Block& block, std::span<const ImagePoint> seen,
                                  double least_angle = radians(1));
/// A point's distance from the first view that saw it (m).
double rangeOf(const Block& block, const TiePoint& point);
/// The median range of the block's points, of which there must be some.
double medianRange(const Block& block);

/// Enough points to give each view `count`, spread over it, long tracks first.
std::vector<TiePoint> thinned(const Block& block, std::vector<TiePoint> points, std::size_t count);

/// By view, the plane that best fits its tie points, if it has enough.
std::vector<std::optional<Plane>> groundPlanesOf(const Block& block);

/// The reprojection RMS (px) of the points with two or more views, other than ground control. Nothing if there are
/// none.
std::optional<double> reprojectionRms(const Block& block, std::span<const TiePoint> points);

}  // namespace triptych::nav
