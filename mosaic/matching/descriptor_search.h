#pragma once

#include "mosaic/features/features.h"
#include "mosaic/matching/guide.h"
#include "mosaic/matching/match_options.h"

namespace triptych::mosaic {

/// Two features that look alike.
struct Candidate {
  const Feature* first;
  const Feature* second;
};

/// Mutual nearest neighbours in descriptor space that pass Lowe's ratio test, within the guide's radius. No keypoint
/// appears twice. They are in the order of the first frame's features.
std::vector<Candidate> findCandidates(const Features& first, const Features& second, const PairGeometry& geometry,
                                      double ratio = MatchOptions().ratio);

}  // namespace triptych::mosaic
