#pragma once

#include "app/pipeline/job/job.h"

namespace triptych::app {

/// Finds the start of a flight that has an IMU but no initial state and no fixes. Its first frames are solved as a
/// block of photos and searched for on the basemap, and later ones if that fails. Notes what came of it in the job's
/// findings.
std::optional<nav::InitialState> findStartOnMap(const Job& job, const std::vector<FrameResult>& frames);

}  // namespace triptych::app
