#pragma once

#include "nav/filter/filter.h"
#include "nav/tracks/landmark.h"

namespace triptych::nav {

/// In a narrow view, only relief tells a camera that has circled its ground from one that has not. Fitted depths have a
/// relief of their own, which is noise: n points at a parallax p seem to fix that angle with an information of about
/// 2 n / p^2. This takes that much, and a margin, out of what a triplet's rows say of the third pose.
void discountFalseRelief(Linearisation& triplet, const std::vector<Track>& tracks, const std::map<int, Pose>& poses);

}  // namespace triptych::nav
