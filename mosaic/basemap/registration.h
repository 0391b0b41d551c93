#pragma once

#include "mosaic/basemap/ground_picture.h"
#include "mosaic/image/map_set.h"
#include "nav/aids/basemap/basemap.h"
#include "nav/job/progress.h"

namespace triptych::mosaic {

/// Image-to-map registration: orthorectifies frames and matches them to a map, first as a whole, anywhere within three
/// sigmas, and then patch by patch at the finest level that holds. There must be a frame, and a match has its frame's
/// `number`. `shift` is the map's estimated offset north and east, true minus map (m). Throws `Cancelled`, or
/// `InputError` if the map cannot be read.
nav::Registration registerOnMap(const MapSet& map, const nav::WorldFrame& world, const nav::Surface& ground,
                                std::span<const GreyFrame> frames, const Vector2d& shift,
                                const nav::GroundSigmas& uncertainty, Progress& progress);

}  // namespace triptych::mosaic
