#pragma once

#include <functional>

#include "app/pipeline/photos/telemetry_block.h"
#include "nav/adjustment/placement.h"

namespace triptych::app {

/// Reconstructs the scene as recorded or guessed. Where the pairs show another tilt or focal length, it tries that too,
/// keeps the one that fits, and says so.
void reconstructInBestView(const Job& job, std::span<const nav::ViewPair> pairs,
                           const std::function<void(TelemetryBlock&)>& reconstruct, TelemetryBlock& scene);

}  // namespace triptych::app
