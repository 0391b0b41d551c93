#pragma once

#include "nav/filter/filter.h"
#include "nav/tracks/landmark.h"

namespace triptych::nav {

/// Removes spurious information from a triplet. In a narrow view, only relief shows whether a camera has orbited its
/// ground (the bas-relief ambiguity). Noise in fitted depths looks like relief: n points at a parallax p seem to give
/// that angle an information of about 2 n / p^2. That, with a margin, is subtracted from the third pose's rows.
void discountFalseRelief(Linearisation& triplet, const std::vector<Track>& tracks, const std::map<int, Pose>& poses);

}  // namespace triptych::nav
