#pragma once

#include "nav/init/level_ground.h"

namespace triptych::nav {

/// A camera that holds one tilt and no roll, as on a gimbal.
struct ViewFit {
  double tilt = 0;          ///< From the vertical, towards the top of the image.
  double focal_factor = 1;  ///< Of the lenses' focal lengths.
  double gain = 1;          ///< How many times better than the attitude priors it explains the pairs.
};

/// Seen rightly, level ground differs from view to view only by a shift, a turn and a scale. This finds the tilt, and
/// if asked the focal length, for which that holds best.
ViewFit fitView(const Block& block, std::span<const ViewPair> pairs, bool fits_focal);

}  // namespace triptych::nav
