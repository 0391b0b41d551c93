#pragma once

#include "app/geolocation/geolocator.h"

namespace triptych::app {

/// How the ground lies in a picture, around one pixel.
struct Bearings {
  nav::Geodetic place;
  double range_m = 0;
  Vector2d north;               ///< A unit step in the picture.
  double metres_per_pixel = 0;  ///< Along its rows.
};

/// Nothing if the pixel shows no ground.
std::optional<Bearings> bearingsAt(const Geolocator& locator, const FrameResult& view, const Vector2d& pixel);

/// In the world frame. It is on the solved track, or else as it was recorded, as after a crash or before a run.
std::optional<Vector3d> aircraftAt(const Flight& recording, const Solution& solution, double t);
/// The aircraft's own, and not its camera's: from its attitude, or else its course. NaN if it has neither (rad).
double headingAt(const Flight& recording, const Solution& solution, double t);
/// The line of sight's roll, elevation and azimuth from the aircraft, or from north and the level if its attitude is
/// not recorded.
Vector3d gimbalAnglesOf(const Telemetry& telemetry);

/// The time, the aircraft's state and the camera's aim at an instant.
std::vector<Fact> factsAt(const Geolocator& locator, double t, const std::optional<FrameResult>& view,
                          const PlaceStyle& style);

}  // namespace triptych::app
