#pragma once

#include "app/pipeline/job/job.h"
#include "nav/init/telemetry_block.h"

namespace triptych::app {

/// Frames with no position, or a withheld one, get a loose one from their neighbours in time.
nav::TelemetryBlock blockFromTelemetry(const Flight& recorded, const Plan& plan);

}  // namespace triptych::app
