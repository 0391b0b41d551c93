#pragma once

#include "nav/graph/factor_graph.h"
#include "nav/navigator/map_aids.h"

namespace triptych::nav {

/// What is known of the placement of a block with no IMU, before any map is used.
struct BlockSetting {
  Vector3d shared_sigma;               ///< Of the error that all its recorded positions share.
  bool trusts_heights = false;         ///< Whether those heights are to be believed over a terrain model.
  std::optional<double> first_height;  ///< Of the first view above its ground, for a block with no tie points.
  std::optional<double> scale_height;  ///< The assumed flying height, if nothing else gives its scale.
  bool is_scale_guessed = false;       ///< Whether nothing at all tells that height.
  bool is_anywhere = false;            ///< Whether its world has only been given a height.
  /// If no height was recorded, the block is raised onto this, where there is no terrain model.
  const Surface* rough_ground = nullptr;
};

struct BlockPlacing {
  std::vector<UpdateRecord> records;  ///< With no times.
  std::vector<MapRecovery> recoveries;
  std::optional<double> raised_m;  ///< By how much all heights were moved to meet the terrain model.
  bool is_fixed = false;
  bool is_on_earth = true;
  bool is_searched = false;  ///< Whether a search of the basemap gave it its place.
  std::vector<int> lost;     ///< The views that nothing ties to those that were found.
};

/// The counterpart of `MapAids` for a roughly solved graph with no IMU: it finds the block on the basemap, raises it
/// onto the terrain model, registers it to the maps, and adds their factors to the graph. Only the `usable` views are
/// matched to a basemap.
BlockPlacing placeOnMaps(FactorGraph& graph, const BlockSetting& setting, const MapAidOptions& maps,
                         std::span<const int> usable, const SwitchedOff& off, Progress& progress);

}  // namespace triptych::nav
