#pragma once

#include "nav/adjustment/block_walk.h"
#include "nav/fixes/terrain_map.h"

namespace triptych::nav {

/// Moves a block onto a terrain model by the relief of its tie points, and gives those that fit the model's tangent
/// planes as control. An unknown heading or scale is searched for. The block then needs adjusting. No fix ends at a
/// view in `off`.
BlockFixes fixBlockOnTerrain(Block& block, const WorldFrame& world, const BlockDoubt& doubt, const TerrainMap& map,
                             const std::set<int>& off);

}  // namespace triptych::nav
