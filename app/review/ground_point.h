#pragma once

#include "app/flight/description.h"
#include "app/solution/solution.h"
#include "nav/geometry/surface.h"

namespace triptych::app {

/// A point on the mosaic, with its position uncertainty and the frames that see it.
struct GroundPoint {
  struct Sighting {
    int frame = 0;
    Vector2d pixel;
    double off_vertical = 0;  ///< rad
  };

  nav::Geodetic place;
  std::vector<Sighting> sightings;  ///< The most central first.
  /// North and east (m^2), propagated from the first sighting's frame. Nothing if no frame sees the point.
  std::optional<Matrix2d> covariance;
  std::optional<double> height_sigma_m;  ///< Nothing if too few tie points lie nearby to estimate it.
};

/// `model` is the run's terrain model, if it had one. Nothing where the ground is unknown.
std::optional<GroundPoint> locateOnGround(const Solution& solution, const nav::Surface* model, nav::Geodetic place);

/// The ground that a frame's pixel shows. Nothing if the frame has no pose, or its ray meets no ground.
std::optional<GroundPoint> groundAtPixel(const Solution& solution, const nav::Surface* model, int frame,
                                         const Vector2d& pixel);

std::vector<Fact> factsOf(const GroundPoint& point, const nav::WorldFrame& world);
/// The output of `triptych locate --json`.
std::string describeAsJson(const GroundPoint& point, const Solution& solution);

}  // namespace triptych::app
