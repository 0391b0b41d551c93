#pragma once

#include "nav/maps/relief.h"
#include "nav/tracks/landmark.h"

namespace triptych::nav {

/// A track whose fit has a depth.
struct Landmark {
  const Track* track = nullptr;
  LandmarkFit fit;
};

/// Landmarks as relief, with one point for each cell. The shared errors are those of the poses.
std::vector<ReliefPoint> reliefOf(const std::vector<Landmark>& landmarks, const PoseTable& poses, double noise_scale,
                                  double cell_m);

}  // namespace triptych::nav
