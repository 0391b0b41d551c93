#pragma once

#include "mosaic/global/footprint.h"
#include "mosaic/image/map_image.h"
#include "nav/aids/basemap/basemap.h"

namespace triptych::mosaic {

/// Image-to-map registration: orthorectifies frames and matches them to a map, first as a whole, anywhere within three
/// sigmas, and then patch by patch. A match's frame is its index in `frames`, which must not be empty. `shift` is the
/// map's estimated offset north and east, true minus map (m). Throws `InputError` if a file cannot be read.
nav::Registration registerOnMap(const MapImage& map, const nav::WorldFrame& world, const nav::Surface& ground,
                                std::span<const PlacedFrame> frames, const Vector2d& shift,
                                const nav::GroundSigmas& uncertainty);

}  // namespace triptych::mosaic
