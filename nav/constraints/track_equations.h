#pragma once

#include "nav/aids/landmark.h"
#include "nav/constraints/update_method.h"

namespace triptych::nav {

/// Adds a track's information in a published form, whitened by the noise that its image points give the rows. Returns
/// its cost. A single pass linearises at the points as observed; any other, where the constraints put them.
double addPublished(PoseEquations& equations, const Track& track, const PoseTable& poses, const UpdateMethod& method,
                    double weight);

/// The observations that each have parallax against the one before. The published rows vanish between two views with
/// none, and whitening would make information of what noise is left.
Track withParallax(const Track& track, const PoseTable& poses);

}  // namespace triptych::nav
