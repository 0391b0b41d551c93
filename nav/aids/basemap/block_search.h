#pragma once

#include "nav/aids/basemap/basemap.h"
#include "nav/maps/view_groups.h"

namespace triptych::nav {

/// Whether so little is known of a group's place, heading or scale that it must be searched for before it is fixed.
bool needsSearch(const Block& block, const ViewGroup& group);

/// Searches a basemap for the mosaics of a few compact parts of a group, until one is found beyond doubt or other
/// ground confirms it. The group is then moved there, and `is_found`. If `moves_origin`, the world's origin moves there
/// instead. Only the `usable` views are looked at. Returns a record, with no time or kind, of each part that failed.
std::vector<UpdateRecord> searchForGroup(Block& block, ViewGroup& group, std::span<const int> usable, WorldFrame& world,
                                         bool moves_origin, const Basemap& map);

}  // namespace triptych::nav
