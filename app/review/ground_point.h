#pragma once

#include "app/flight/description.h"
#include "app/solution/solution.h"
#include "nav/geometry/surface.h"

namespace triptych::app {

/// A place on the mosaic, and how far the thing that shows there may truly be from it.
struct GroundPoint {
  struct Sighting {
    int frame = 0;
    Vector2d pixel;
    double off_vertical = 0;  ///< rad
  };

  nav::Geodetic place;
  std::vector<Sighting> sightings;  ///< The most central first.
  /// North and east, by the first of those frames (m^2). With no sighting, the place is only the ground's.
  std::optional<Matrix2d> covariance;
  std::optional<double> height_sigma_m;  ///< Nothing if no tie point lies near to judge the ground by.
};

/// `model` is the run's terrain model, if it had one. Nothing where the ground is unknown.
std::optional<GroundPoint> locateOnGround(const Solution& solution, const nav::Surface* model, nav::Geodetic place);

std::vector<Fact> factsOf(const GroundPoint& point, const nav::WorldFrame& world);
/// The output of `triptych locate --json`.
std::string describeAsJson(const GroundPoint& point, const Solution& solution);

}  // namespace triptych::app
