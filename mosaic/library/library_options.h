#pragma once

#include "mosaic/features/feature_options.h"
#include "mosaic/matching/match_options.h"

namespace triptych::mosaic {

struct LibraryOptions {
  bool masks = true;
  FeatureOptions features;
  MatchOptions matches;
};

}  // namespace triptych::mosaic
