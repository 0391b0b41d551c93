#pragma once

#include "app/flight/description.h"
#include "app/geolocation/place_style.h"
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

  /// What matters to a distance from it to a point nearby, which shares most of its error.
  struct Looseness {
    double own_m = 0;  ///< Sigma.
    double scale = 0;  ///< Sigma, as a share of the distance.
  };

  nav::Geodetic place;
  std::vector<Sighting> sightings;  ///< The most central first.
  /// North and east (m^2), propagated from the first sighting's frame. Nothing if no frame sees the point.
  std::optional<Matrix2d> covariance;
  std::optional<double> height_sigma_m;  ///< Likewise.
  std::optional<Looseness> looseness;    ///< Likewise.

  [[nodiscard]] std::optional<double> ce90() const;
  [[nodiscard]] std::optional<double> le90() const;
};

/// A point that `view` shows, with the uncertainty that it has from there. `ground` is what the point was found on, and
/// `is_on_model` says whether that is a terrain model. If the height was measured otherwise, `height_sigma_m` is its
/// error against the view.
GroundPoint groundSeenIn(const Solution& solution, const nav::Surface& ground, bool is_on_model,
                         const FrameResult& view, const Vector3d& point, std::optional<double> height_sigma_m = {});

/// `model` is the run's terrain model, if it had one. Nothing where the ground is unknown.
std::optional<GroundPoint> locateOnGround(const Solution& solution, const nav::Surface* model, nav::Geodetic place);

std::vector<Fact> factsOf(const GroundPoint& point, const nav::WorldFrame& world, const PlaceStyle& style = {});
/// The output of `triptych locate --json`. `t` is that of the frame in which the point was picked, if any.
std::string describeAsJson(const GroundPoint& point, const Solution& solution, std::optional<double> t = {});

}  // namespace triptych::app
