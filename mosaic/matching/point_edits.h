#pragma once

#include <map>

#include "mosaic/matching/pair_matching.h"

namespace triptych::mosaic {

/// One piece of ground, by the frames that it was marked in. Pixels are those of the full-size images.
using MarkedPoint = std::map<int, Vector2d>;

/// What an analyst has made of the matches.
struct PointEdits {
  std::vector<MarkedPoint> added;
  std::vector<MarkedPoint> dropped;  ///< Any match at one of these pixels is false.

  /// To the matches from frame `first` to frame `second`.
  void applyTo(Matches& matches, int first, int second, const PairGeometry& geometry) const;
};

/// `index` is the point's in `PointEdits::added`.
Keypoint keypointMarkedAt(const Vector2d& pixel, int index, const nav::Camera& camera);

/// The index in `PointEdits::added` of a spot that was marked by hand.
inline std::optional<std::size_t> addedIndexOf(const Keypoint& keypoint) {
  return keypoint.id < 0 ? std::optional<std::size_t>(-1 - keypoint.id) : std::nullopt;
}

}  // namespace triptych::mosaic
