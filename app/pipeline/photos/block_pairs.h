#pragma once

#include "app/pipeline/job.h"

namespace triptych::app {

/// The matched pairs of a flight with no IMU, by their frames in rising order.
using BlockPairs = std::map<std::pair<int, int>, mosaic::MatchedPair>;

/// No IMU vouches for these pairs, so they need more inliers than the filter's do.
inline bool isStrong(const mosaic::MatchedPair& pair) {
  constexpr int kFewestInliers = 15;
  return mosaic::countInliers(pair.matches) >= kFewestInliers;
}

}  // namespace triptych::app
