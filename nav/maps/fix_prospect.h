#pragma once

#include "nav/maps/terrain_map.h"

namespace triptych::nav {

enum class FixProspect {
  kTooFlat,
  kOneWay,  ///< A ridge or an even slope: the position across it, but not along it.
  kGood,
};

/// Whether the relief around a place would give a terrain fix, by the terrain aid's own slope test. Nothing where the
/// model is mostly unknown.
std::optional<FixProspect> prospectAt(const TerrainMap& map, const Geodetic& place);

}  // namespace triptych::nav
