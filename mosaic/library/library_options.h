#pragma once

#include <set>

#include "mosaic/features/feature_options.h"
#include "mosaic/matching/match_options.h"

namespace triptych::mosaic {

struct LibraryOptions {
  bool masks = true;
  FeatureOptions features;
  MatchOptions matches;
  bool is_video = false;
  std::set<int> followers;  ///< Frames that are seldom matched, whose features are found only if they are asked for.
};

}  // namespace triptych::mosaic
