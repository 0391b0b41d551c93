#pragma once

#include <optional>

#include "nav/geometry/earth.h"

namespace triptych::nav {

/// A fix of the IMU's position. `sigma_h_m` holds for north and for east.
struct GnssFix {
  double t = 0;
  Geodetic position;
  double sigma_h_m = 0;
  double sigma_v_m = 0;
  std::optional<Vector3d> velocity_ned;
  double sigma_velocity = 0;  ///< m/s
};

}  // namespace triptych::nav
