#pragma once

#include <optional>

#include "nav/geometry/earth.h"

namespace triptych::nav {

/// A state given from outside, such as a flight's `initial`. Sigmas hold for each axis; angles are radians.
struct InitialState {
  double t = 0;
  Geodetic position;
  Vector3d velocity_ned = Vector3d::Zero();
  Vector3d attitude_rpy = Vector3d::Zero();
  double sigma_position = 0;
  double sigma_velocity = 0;
  double sigma_attitude = 0;
  std::optional<double> sigma_height;  ///< If it differs from `sigma_position`.
};

}  // namespace triptych::nav
