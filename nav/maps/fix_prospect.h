#pragma once

#include "nav/maps/terrain_map.h"

namespace triptych::nav {

enum class FixProspect {
  kTooFlat,
  kOneWay,  ///< A ridge or an even slope: the position across it, but not along it.
  kGood,
};

/// What the ground around a place would give the terrain aid, by the aid's own test of its slopes. Nothing where the
/// model is mostly unknown.
std::optional<FixProspect> prospectAt(const TerrainMap& map, const Geodetic& place);

}  // namespace triptych::nav
