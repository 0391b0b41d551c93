#pragma once

#include <map>

#include "mosaic/matching/pair_matching.h"

namespace triptych::mosaic {

/// A tie point marked by hand: its pixel in each frame, at full size.
using MarkedPoint = std::map<int, Vector2d>;

/// An analyst's manual edits to the matches.
struct PointEdits {
  std::vector<MarkedPoint> added;
  std::vector<MarkedPoint> dropped;  ///< Any match at one of these pixels is false.

  /// Applies the edits to the matches from frame `first` to frame `second`.
  void applyTo(Matches& matches, int first, int second, const PairGeometry& geometry) const;
};

/// `index` is the point's in `PointEdits::added`.
Keypoint keypointMarkedAt(const Vector2d& pixel, int index, const nav::Camera& camera);

/// The index in `PointEdits::added` of a keypoint that was marked by hand.
inline std::optional<std::size_t> addedIndexOf(const Keypoint& keypoint) {
  return keypoint.id < 0 ? std::optional<std::size_t>(-1 - keypoint.id) : std::nullopt;
}

}  // namespace triptych::mosaic
