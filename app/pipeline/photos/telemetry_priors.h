#pragma once

#include "app/pipeline/job/job.h"
#include "nav/init/telemetry_block.h"

namespace triptych::app {

/// Frames with no position, or a withheld one, get a loose one from their neighbours in time.
nav::TelemetryBlock blockFromTelemetry(const Flight& flight, const Plan& plan);

/// Of the error that all recorded positions share. A receiver's is mostly the same for minutes on end, and no number of
/// frames averages that part away.
Vector3d sharedSigma(const Flight& flight, const Plan& plan, const nav::WorldFrame& world);

}  // namespace triptych::app
