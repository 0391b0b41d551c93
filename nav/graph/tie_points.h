#pragma once

#include "nav/graph/block.h"

namespace triptych::nav {

Ray rayOf(const Block& block, const ImagePoint& seen);
/// Where a point's rays meet. Nothing if they are too nearly parallel.
std::optional<Vector3d> intersect(const Block& block, std::span<const ImagePoint> seen,
                                  double least_angle = radians(1));
/// From the first view that saw it.
double rangeOf(const Block& block, const TiePoint& point);
/// The median of the block's points'. There must be some.
double medianRange(const Block& block);

/// Enough points to give each view `count`, spread over it, long tracks first.
std::vector<TiePoint> thinned(const Block& block, std::vector<TiePoint> points, std::size_t count);

/// By view, the plane that best fits its tie points, if it has enough.
std::vector<std::optional<Plane>> groundPlanesOf(const Block& block);

/// Of the image points of tracks. Nothing if there are none.
std::optional<double> reprojectionRms(const Block& block, std::span<const TiePoint> points);

}  // namespace triptych::nav
