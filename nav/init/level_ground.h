#pragma once

#include <span>

#include "nav/graph/block.h"
#include "nav/init/view_pair.h"

namespace triptych::nav {

struct Placement {
  std::vector<double> heights;  ///< Of each view above its ground (m).
  std::vector<bool> agrees;     ///< For each pair, whether it fits the rest.
};

/// Gives every view a first pose for the bundle adjustment, trusting telemetry for tilt and rough position but not for
/// heading or height above ground. `heights` are guesses of the latter, and `height_sigma_share` how far off they may
/// be.
Placement placeOnLevelGround(Block& block, std::span<const ViewPair> pairs, std::span<const double> heights,
                             double height_sigma_share);

}  // namespace triptych::nav
