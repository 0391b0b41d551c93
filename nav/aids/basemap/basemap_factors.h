#pragma once

#include <functional>

#include "nav/aids/basemap/basemap.h"
#include "nav/graph/factor_graph.h"

namespace triptych::nav {

/// The block's shifts that all ties to a basemap share: its own, and that of the terrain model which gives it heights.
struct BasemapShifts {
  int map = 0;
  int heights = 0;
};

/// `found` is the map's shift as the fixes left it.
BasemapShifts addBasemapShifts(Block& block, double sigma_m, const Vector3d& found, double terrain_sigma_m);

/// Adds each matched patch as a control point with one observation. `view_of` gives a frame's view.
void addBasemapFactors(FactorGraph& graph, std::span<const BasemapTie> ties, const BasemapShifts& shifts,
                       const Pose& graph_from_ties, const std::function<std::optional<int>(int frame)>& view_of);

}  // namespace triptych::nav
