#pragma once

#include "app/pipeline/photos/telemetry_block.h"
#include "nav/adjustment/block_motion.h"

namespace triptych::app {

/// Fixes an adjusted block on the plan's maps, adjusts it again, and adds the fixes to `updates`. If any was accepted,
/// returns the sigma of the error that all positions still share.
std::optional<Vector3d> fixOnMaps(const Job& job, std::span<const int> usable, const nav::BlockDoubt& doubt,
                                  TelemetryBlock& scene, std::vector<nav::UpdateRecord>& updates);

}  // namespace triptych::app
