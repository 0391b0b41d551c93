#pragma once

#include "nav/filter/trajectory.h"

namespace triptych::nav {

/// Estimate minus truth, in the axes and angles that a `TrajectoryPoint` reports.
struct TrajectoryError {
  const TrajectoryPoint* estimate;
  Vector3d position;
  Vector3d velocity;
  Vector3d attitude;
};

/// For each point of `estimate` within the span of `truth`. For display and scoring.
std::vector<TrajectoryError> errorsAgainst(const Trajectory& estimate, const Trajectory& truth);

}  // namespace triptych::nav
