#pragma once

#include "nav/adjustment/block_walk.h"
#include "nav/fixes/basemap.h"
#include "nav/fixes/terrain_map.h"

namespace triptych::nav {

/// Moves a block onto a basemap, and adds the patches that were found on it as control points with one sighting each.
/// Only the `usable` views are looked at. With a terrain model, heights are fixed too. The block then needs adjusting.
/// No fix ends at a view in `off`.
BlockFixes fixBlockOnBasemap(Block& block, std::span<const int> usable, const WorldFrame& world,
                             const BlockDoubt& doubt, const Basemap& map, const std::optional<TerrainMap>& terrain,
                             const std::set<int>& off);

}  // namespace triptych::nav
