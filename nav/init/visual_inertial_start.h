#pragma once

#include "nav/filter/start.h"
#include "nav/init/gyro_alignment.h"
#include "nav/job/progress.h"

namespace triptych::nav {

/// Starts in motion from frames and an IMU alone, in a frame that has no place on Earth. The images give the path's
/// shape, and the accelerometers its size and the vertical. That needs a change of velocity, so ever longer stretches
/// are tried until one shows the size. Later data thus chooses only the point of linearisation: the covariance is wide.
/// Nothing if the whole flight is too steady.
std::optional<Start> startFromImages(const CameraOnImu& rig, const Progress& progress);

}  // namespace triptych::nav
