#pragma once

#include "nav/maps/block_walk.h"
#include "nav/maps/terrain_map.h"

namespace triptych::nav {

/// The terrain paper's method with no IMU. Pair after pair of views is solved, each from where the fix before and the
/// block's own shape put it. Each accepted pose becomes that view's prior, and the recorded positions are set aside.
/// The block then needs adjusting. No fix ends at a view in `off`.
BlockFixes fixBlockByPairs(Block& block, const WorldFrame& world, const BlockUncertainty& uncertainty,
                           const TerrainMap& map, const std::set<int>& off);

}  // namespace triptych::nav
