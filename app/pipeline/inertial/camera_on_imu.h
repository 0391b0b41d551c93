#pragma once

#include "app/pipeline/job/job.h"
#include "nav/init/gyro_alignment.h"

namespace triptych::app {

/// The usable frames of one lens beside the flight's IMU. The job must outlive it.
nav::CameraOnImu cameraOnImu(const Job& job, const std::vector<FrameResult>& frames, int lens);

/// Finds each lens that is not calibrated from its frames and the gyros, so that the filter can run on it, and a mount
/// that was only assumed. `flight` is the job's own. The factor graph refines both later.
void calibrateFromImages(const Job& job, const std::vector<FrameResult>& frames, Flight& flight);

}  // namespace triptych::app
