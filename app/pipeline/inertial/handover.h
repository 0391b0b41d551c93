#pragma once

#include "app/pipeline/job/job.h"
#include "app/solution/solution.h"
#include "nav/aids/basemap/basemap.h"
#include "nav/init/inertial_start.h"
#include "nav/job/findings.h"
#include "nav/sensors/readings.h"

namespace triptych::app {

/// What the smoother needs of a filter's run, beyond its results.
struct Handover {
  nav::Start start;
  nav::Readings readings;  ///< Those that the filter was given.
  nav::ImuNoiseScale noise;
  std::vector<PairResult> neighbours;  ///< The pairs that followed the flight, without those of loops.
  std::vector<nav::BasemapTie> basemap_ties;

  std::map<int, Vector3d> map_shifts;
  std::vector<Finding> warnings;  ///< Those that it gave at its end.
};

/// By frame, the Jacobians of the errors of a scanning gimbal's encoders. Empty if the run cannot estimate those.
std::vector<Matrix3d> encoderJacobiansOf(const Job& job);

struct Navigated {
  Solution solution;
  std::optional<Handover> handover;  ///< With an IMU.
};

}  // namespace triptych::app
