#pragma once

#include "nav/aids/basemap/basemap.h"
#include "nav/maps/block_walk.h"
#include "nav/maps/terrain_map.h"

namespace triptych::nav {

/// How well a stretch's errors place the ground about a point.
GroundSigmas sigmasOf(const Stretch& stretch, const Vector3d& point);

/// Registers some views as one mosaic, on the ground that their tie points show.
Registration locateViews(const Block& block, std::span<const int> views, const WorldFrame& world, const Basemap& map,
                         const Vector3d& shift, const GroundSigmas& uncertainty);

/// Moves a block onto a basemap, and adds the registrations that it accepts to `ties`, for `addBasemapFactors`. Only
/// the `usable` views are looked at. With a terrain model, heights are fixed too. No fix ends at a view in `off`.
BlockFixes fixBlockOnBasemap(Block& block, std::span<const int> usable, const WorldFrame& world,
                             std::span<const ViewGroup> groups, const Basemap& map,
                             const std::optional<TerrainMap>& terrain, const std::set<int>& off,
                             std::vector<BasemapTie>& ties);

}  // namespace triptych::nav
