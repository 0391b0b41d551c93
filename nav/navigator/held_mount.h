#pragma once

#include "nav/inertial/strapdown.h"

namespace triptych::nav {

/// The filter's consider parameters for each camera: three of the boresight, then the time offset.
constexpr Eigen::Index kHeldMountSize = 4;

/// The Jacobian of a camera's pose by those, each in its own sigmas. `rate` is the body's, in its own frame.
MatrixXd byHeldMount(const InertialState& body, const Vector3d& rate, const Pose& world_from_camera);

}  // namespace triptych::nav
