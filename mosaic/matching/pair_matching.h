#pragma once

#include "mosaic/features/features.h"
#include "mosaic/matching/guide.h"
#include "mosaic/matching/match_options.h"

namespace triptych::mosaic {

/// The frame repository stores these byte for byte.
struct Match {
  Keypoint first;
  Keypoint second;
  std::int32_t is_inlier = 0;
};

using Matches = std::vector<Match>;

/// Fewer inliers than this could be chance, so a pair then has none.
constexpr int kFewestInliers = 8;
/// Of each frame, in a quick match.
constexpr std::size_t kQuickFeatures = 2000;

/// Matches descriptors and verifies them geometrically. Inliers move like their neighbours, and fit one essential
/// matrix or one homography by RANSAC.
Matches matchPair(const Features& first, const Features& second, const PairGeometry& geometry,
                  const MatchOptions& options = {});
int countInliers(const Matches& matches);

}  // namespace triptych::mosaic
