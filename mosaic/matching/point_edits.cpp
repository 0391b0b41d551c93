#include "mosaic/matching/point_edits.h"

#include <algorithm>

namespace triptych::mosaic {

/// A click is good to a pixel or two of a screen that shows the frame at about this size.
Keypoint keypointMarkedAt(const Vector2d& pixel, int index, const nav::Camera& camera) {
  constexpr double kShownDiagonal = 2000;
  const double sigma_px = 1.5 * std::max(camera.diagonal() / kShownDiagonal, 1.0);
  return {-1 - index, static_cast<float>(pixel.x()), static_cast<float>(pixel.y()), static_cast<float>(sigma_px)};
}

void PointEdits::applyTo(Matches& matches, int first, int second, const PairGeometry& geometry) const {
  constexpr double kReachPx = 1;
  const auto is_dropped = [&](int frame, const Keypoint& keypoint) {
    return std::ranges::any_of(dropped, [&](const MarkedPoint& point) {
      return point.contains(frame) && (point.at(frame) - keypoint.pixel()).norm() <= kReachPx;
    });
  };
  std::erase_if(matches,
                [&](const Match& match) { return is_dropped(first, match.first) || is_dropped(second, match.second); });
  for (int i = 0; i < std::ssize(added); ++i) {
    if (!added[i].contains(first) || !added[i].contains(second)) continue;
    matches.push_back({keypointMarkedAt(added[i].at(first), i, geometry.first),
                       keypointMarkedAt(added[i].at(second), i, geometry.second), 1});
  }
}

}  // namespace triptych::mosaic
