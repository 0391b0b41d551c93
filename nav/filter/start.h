#pragma once

#include "nav/inertial/strapdown.h"

namespace triptych::nav {

/// Where the filter begins. The vehicle is at the origin of `world`, or within a lever arm of it.
struct Start {
  WorldFrame world;
  InertialState state;
  InertialMatrix covariance = InertialMatrix::Zero();
};

}  // namespace triptych::nav
