#pragma once

#include <optional>

namespace triptych::nav {

/// How a terrain model aids navigation.
enum class TerrainMethod {
  kTracks,    ///< Landmarks from many frames, with a search where the prior is wide.
  kTwoFrame,  ///< The terrain paper's: twelve parameters from one pair of frames.
};

/// When the paper's method takes its pairs.
struct PairSchedule {
  double every_s = 15;
  std::optional<double> baseline_m;  ///< By default a fifth of the height, or less if the frames would hardly overlap.
};

}  // namespace triptych::nav
