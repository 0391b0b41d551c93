#pragma once

namespace triptych::terrain {

/// Stops GDAL, in this whole process, from using the network or running scripts. Checking the user's file would not be
/// enough, since a VRT or a file of overviews may refer to other rasters.
void confineGdal();

}  // namespace triptych::terrain
