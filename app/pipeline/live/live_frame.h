#pragma once

#include "app/flight/flight.h"
#include "app/pipeline/live/live_view.h"
#include "nav/geometry/surface.h"

namespace triptych::app {

/// Projects a frame onto the ground in the live view, or updates its position there. A frame that cannot be read, or
/// shows no ground, is left out.
void layFrame(const Flight& flight, int frame, const nav::WorldFrame& world, const nav::Pose& world_from_camera,
              const nav::Surface& ground, LiveView& view);

}  // namespace triptych::app
