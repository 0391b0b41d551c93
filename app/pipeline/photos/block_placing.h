#pragma once

#include "app/pipeline/photos/telemetry_block.h"

namespace triptych::app {

/// Stands an adjusted block on the terrain model, and fixes it on the maps. Returns the sigma of the error that all its
/// positions then share.
Vector3d placeOnMaps(const Job& job, std::span<const int> usable, TelemetryBlock& scene, Solution& solution);

}  // namespace triptych::app
