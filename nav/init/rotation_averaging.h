#pragma once

#include "nav/graph/block.h"
#include "nav/init/view_pair.h"

namespace triptych::nav {

struct AveragedAttitudes {
  std::vector<std::optional<Quaterniond>> world_from_camera;  ///< Nothing for a view in no pair.
  std::vector<bool> agrees;                                   ///< For each pair, whether it fits the rest.
};

/// The views' attitudes from the relative poses of pairs, for ground of any slope and views in any direction. Each set
/// of joined views is turned so that its baselines point as the recorded positions do. The ground is taken as level
/// only for what those leave open, such as the roll about a straight line. The strongest pairs must come first.
AveragedAttitudes averageRotations(const Block& block, std::span<const ViewPair> pairs);

}  // namespace triptych::nav
