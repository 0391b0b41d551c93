#pragma once

#include "app/pipeline/job.h"

namespace triptych::app {

/// Solves a flight that has no IMU by bundle adjustment. `frames` come with their names and faults, and gain their
/// poses.
Solution solveWithoutImu(const Job& job, std::vector<FrameResult> frames);

}  // namespace triptych::app
