#pragma once

namespace triptych::mosaic {

struct MatchOptions {
  double ratio = 0.8;           ///< Lowe's: of the nearest descriptor's distance to the next's.
  double tolerance_sigmas = 3;  ///< RANSAC's threshold, in the keypoints' own sigmas.

  bool operator==(const MatchOptions&) const = default;
};

}  // namespace triptych::mosaic
