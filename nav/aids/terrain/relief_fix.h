#pragma once

#include "nav/maps/relief.h"
#include "nav/maps/robust_fit.h"
#include "nav/maps/terrain_map.h"

namespace triptych::nav {

/// Fewer cells than this could fit any ground.
constexpr int kFewestCells = 12;

/// Fits a relief to a terrain model, and gates the fit. Where the prior is wider than the hills, its whole region is
/// searched first. `is_locked` says that the fix before was accepted; without that, or after a search, the relief must
/// also be too intricate to have fitted by chance. Flat ground gives the height alone, and `has_height` says that it
/// did so last time.
MapFix fixOnRelief(const TerrainMap& map, const WorldFrame& world, const Relief& relief, bool is_locked,
                   bool has_height = false);

/// The model under some points, where it is known.
std::vector<GroundSample> groundUnder(const TerrainMap& map, const WorldFrame& world,
                                      const std::vector<ReliefPoint>& points);

/// The gradient of a point's height above the model, in the world frame.
Vector3d clearanceSlope(const WorldFrame& world, const Vector3d& point, const Vector2d& slope);

}  // namespace triptych::nav
