#pragma once

#include "mosaic/features/features.h"
#include "mosaic/features/scale_space.h"

namespace triptych::mosaic {

/// A keypoint's dominant gradient orientations (rad, from x towards y). There is usually one.
std::vector<float> anglesOf(const Extremum& extremum);

/// The RootSIFT descriptor: the square roots of SIFT's gradient histograms (Arandjelović and Zisserman).
Descriptor descriptorOf(const Extremum& extremum, float angle);

}  // namespace triptych::mosaic
