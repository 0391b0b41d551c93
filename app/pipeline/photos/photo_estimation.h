#pragma once

#include "app/pipeline/graph/estimation.h"

namespace triptych::app {

/// Starts the factor graph of a flight that has frames and no IMU, from its telemetry and its neighbouring frames.
std::unique_ptr<Estimation> startFromTelemetry(FlightRun& run);

}  // namespace triptych::app
