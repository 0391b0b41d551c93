#pragma once

namespace triptych::terrain {

/// Leaves GDAL, in this whole process, no way to a network or to a script. A raster may name others, as a VRT and a
/// file of overviews do, so checking only the one that the user gave would not do.
void confineGdal();

}  // namespace triptych::terrain
