#pragma once

#include "nav/graph/factor_graph.h"
#include "nav/navigator/map_aids.h"

namespace triptych::nav {

/// What is known of how a block with no IMU lies, before any map is asked.
struct BlockSetting {
  Vector3d shared_sigma;               ///< Of the error that all its recorded positions share.
  bool trusts_heights = false;         ///< Whether those heights are to be believed over a terrain model.
  std::optional<double> first_height;  ///< Of the first view above its ground, for a block with no tie points.
  std::optional<double> scale_height;  ///< The assumed flying height, if nothing else gives its scale.
};

struct BlockPlacing {
  std::vector<UpdateRecord> records;  ///< With no times.
  std::vector<MapRecovery> recoveries;
  std::optional<double> raised_m;  ///< By how much all heights were moved to meet the terrain model.
  bool is_fixed = false;
};

/// What `MapAids` is to a filter, for a roughly solved graph with no IMU: it stands the block on the terrain model,
/// finds it on the maps, and gives the graph their factors. Only the `usable` views are looked for on a basemap.
BlockPlacing placeOnMaps(FactorGraph& graph, const BlockSetting& setting, const MapAidOptions& maps,
                         std::span<const int> usable, const SwitchedOff& off, Progress& progress);

}  // namespace triptych::nav
