#pragma once

#include "app/pipeline/job/job.h"

namespace triptych::app {

/// The matched pairs of a flight with no IMU, by their frames in rising order.
using BlockPairs = std::map<std::pair<int, int>, mosaic::MatchedPair>;

/// No IMU vouches for these pairs, so they need more inliers than the filter's do. An analyst's count double.
inline bool isStrong(const mosaic::MatchedPair& pair, int fewest_inliers) {
  const auto by_hand = std::ranges::count_if(
      pair.matches, [](const mosaic::Match& match) { return mosaic::addedIndexOf(match.first).has_value(); });
  return mosaic::countInliers(pair.matches) + by_hand >= fewest_inliers;
}

}  // namespace triptych::app
