#pragma once

#include "mosaic/simulation/landscape.h"
#include "nav/geometry/surface.h"
#include "nav/sensors/camera.h"

namespace triptych::mosaic {

/// What a camera sees of a landscape whose heights are `ground`: RGB, with sensor noise in grey levels.
cv::Mat renderFrame(const nav::WorldFrame& world, const nav::Surface& ground, const Landscape& land,
                    const nav::Camera& camera, const nav::Pose& world_from_camera, double noise, std::uint64_t seed);

}  // namespace triptych::mosaic
