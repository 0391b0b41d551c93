#pragma once

#include "mosaic/features/features.h"
#include "mosaic/features/scale_space.h"

namespace triptych::mosaic {

/// The ways in which the brightness mostly rises around a blob, from x towards y. Usually there is one.
std::vector<float> anglesOf(const Extremum& extremum);

/// SIFT's histograms of gradients, as their square roots (Arandjelović and Zisserman).
Descriptor descriptorOf(const Extremum& extremum, float angle);

}  // namespace triptych::mosaic
