#pragma once

#include <utility>
#include <vector>

#include "nav/geometry/algebra.h"
#include "nav/init/epipolar.h"
#include "nav/sensors/camera.h"

namespace triptych::nav {

/// Pixels of two views that show the same ground.
struct ViewPair {
  int first = 0;
  int second = 0;
  std::vector<std::pair<Vector2d, Vector2d>> pixels;

  /// Enough of them for a first fit, evenly spread.
  [[nodiscard]] std::vector<std::pair<Vector2d, Vector2d>> fewPixels(std::size_t most = 30) const;
  /// The rays of those.
  [[nodiscard]] std::vector<RayPair> fewRays(const Camera& first_camera, const Camera& second_camera,
                                             std::size_t most) const;
};

/// The sigma of a matched ray (rad), with an allowance for a lens that is only roughly known.
inline double raySigmaOf(const Camera& camera) {
  return (0.3 + 3e-4 * camera.diagonal()) / camera.fx;
}

}  // namespace triptych::nav
