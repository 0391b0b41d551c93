#pragma once

#include <span>

#include "nav/adjustment/block.h"

namespace triptych::nav {

/// Pixels of two views that show the same ground.
struct ViewPair {
  int first = 0;
  int second = 0;
  std::vector<std::pair<Vector2d, Vector2d>> pixels;

  /// Enough of them for a first fit, evenly spread.
  [[nodiscard]] std::vector<std::pair<Vector2d, Vector2d>> fewPixels() const;
};

struct Placement {
  std::vector<double> heights;  ///< Of each view above its ground (m).
  std::vector<bool> agrees;     ///< For each pair, whether it fits the rest.
};

/// Gives every view a first pose for the bundle adjustment, trusting telemetry for tilt and rough position but not for
/// heading or height above ground. `heights` are guesses of the latter, and `height_sigma_share` how far off they may
/// be.
Placement placeViews(Block& block, std::span<const ViewPair> pairs, std::span<const double> heights,
                     double height_sigma_share);

/// The point nearest to some rays, or nothing if they are too nearly parallel.
std::optional<Vector3d> intersectRays(std::span<const Ray> rays, double least_angle = radians(1));

}  // namespace triptych::nav
