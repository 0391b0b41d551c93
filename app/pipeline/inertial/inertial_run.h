#pragma once

#include "app/pipeline/job.h"

namespace triptych::app {

/// Runs the filter through a flight that has an IMU. `frames` come with their names and faults, and gain their poses.
Solution solveWithImu(const Job& job, std::vector<FrameResult> frames);

}  // namespace triptych::app
