#pragma once

#include "mosaic/matching/descriptor_search.h"

namespace triptych::mosaic {

/// Matches frames whose descriptors are too blurred to stand out, by Hough voting. Each feature votes for the offset
/// from the guide's prediction to its nearest descriptor of the expected size and angle. Returns the voters of the
/// peak, if it stands clear of every other. Needs a guide.
std::vector<Candidate> candidatesByVote(const Features& first, const Features& second, const PairGeometry& geometry);

}  // namespace triptych::mosaic
