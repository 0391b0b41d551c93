#pragma once

#include "mosaic/global/footprint.h"
#include "mosaic/image/map_image.h"
#include "nav/aids/basemap/basemap.h"

namespace triptych::mosaic {

/// Lays frames on the ground and finds them on a map: first as a whole, anywhere within three sigmas, and then patch by
/// patch. A match's frame is its index in `frames`, which must not be empty. The map is expected to lie `shift` short
/// of the truth, north and east. Throws `InputError` if a file cannot be read.
nav::Registration registerOnMap(const MapImage& map, const nav::WorldFrame& world, const nav::Surface& ground,
                                std::span<const PlacedFrame> frames, const Vector2d& shift,
                                const nav::GroundSigmas& uncertainty);

}  // namespace triptych::mosaic
