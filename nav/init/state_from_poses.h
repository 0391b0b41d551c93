#pragma once

#include <optional>
#include <span>

#include "nav/geometry/pose.h"
#include "nav/inertial/imu.h"
#include "nav/sensors/initial_state.h"

namespace triptych::nav {

struct TimedPose {
  double t = 0;
  Pose world_from_body;
};

/// The state at the first of three or more poses that a map has placed, with no sigmas. A map shows their size and
/// heading but hardly their level, so the accelerometers give the vertical, and the poses are turned to it about
/// `pivot`. Nothing if the poses and the accelerometers disagree too much for that.
std::optional<InitialState> stateFromPoses(const WorldFrame& world, std::span<const TimedPose> poses,
                                           const Vector3d& pivot, std::span<const ImuSample> samples);

}  // namespace triptych::nav
