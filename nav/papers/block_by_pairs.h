#pragma once

#include "nav/maps/block_walk.h"
#include "nav/maps/terrain_map.h"

namespace triptych::nav {

/// The terrain paper's method with no IMU. Successive pairs of views are solved, each starting from the previous fix
/// and the block's shape. Each accepted pose replaces that view's prior, and the recorded positions are set aside. The
/// block then needs bundle adjustment. No fix ends at a view in `off`.
BlockFixes fixBlockByPairs(Block& block, const WorldFrame& world, const BlockUncertainty& uncertainty,
                           const TerrainMap& map, const std::set<int>& off);

}  // namespace triptych::nav
