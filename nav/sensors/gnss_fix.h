#pragma once

#include <optional>

#include "nav/geometry/earth.h"

namespace triptych::nav {

/// A fix of the antenna's position. `sigma_h_m` holds for north and for east.
struct GnssFix {
  double t = 0;
  Geodetic position;
  double sigma_h_m = 0;
  double sigma_v_m = 0;
  std::optional<Vector3d> velocity_ned;
  double sigma_velocity = 0;              ///< m/s
  Vector3d lever_arm = Vector3d::Zero();  ///< From the IMU to the antenna, in the body frame (m).

  [[nodiscard]] Vector3d sigmas() const { return {sigma_h_m, sigma_h_m, sigma_v_m}; }
};

}  // namespace triptych::nav
