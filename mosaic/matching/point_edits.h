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

  /// Applies the edits to the matches from frame `first` to frame `second`. An added point that the others contradict
  /// is an outlier.
  void applyTo(Matches& matches, int first, int second, const PairGeometry& geometry) const;
};

/// How far each match lies from where the ground of the pair's inliers would put it, in pixels of the second frame.
struct MatchResiduals {
  /// Points that were marked by hand count only if too few others are there.
  MatchResiduals(const Matches& matches, const PairGeometry& geometry);

  std::vector<double> residuals_px;  ///< Empty if too few matches are there to tell.
  double limit_px = 0;               ///< Beyond this no relief explains one.
};

/// `index` is the point's in `PointEdits::added`.
Keypoint keypointMarkedAt(const Vector2d& pixel, int index, const nav::Camera& camera);

/// The index in `PointEdits::added` of a keypoint that was marked by hand.
inline std::optional<std::size_t> addedIndexOf(const Keypoint& keypoint) {
  return keypoint.id < 0 ? std::optional<std::size_t>(-1 - keypoint.id) : std::nullopt;
}

}  // namespace triptych::mosaic
