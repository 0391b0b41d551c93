#pragma once

#include "nav/maps/block_walk.h"
#include "nav/maps/terrain_map.h"

namespace triptych::nav {

/// Moves a block onto a terrain model by the relief of its tie points, as a start for `TerrainFactors`. An unknown
/// heading or scale is searched for. No fix ends at a view in `off`.
BlockFixes fixBlockOnTerrain(Block& block, const WorldFrame& world, std::span<const ViewGroup> groups,
                             const TerrainMap& map, const std::set<int>& off);

}  // namespace triptych::nav
