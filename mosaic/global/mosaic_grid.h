#pragma once

#include <span>

#include "terrain/raster/geotiff.h"

/// Where a mosaic lies on a map. Faults throw `InputError`.
namespace triptych::mosaic {

/// Longitudes stay within half a turn of `middle`, so that a box can cross the date line.
Vector2d onMap(const nav::Geodetic& place, const terrain::Crs& crs, const nav::Geodetic& middle);
Eigen::AlignedBox2d boxAround(std::span<const nav::Geodetic> places, const terrain::Crs& crs,
                              const nav::Geodetic& middle);
/// With pixels of `gsd_m` at `middle`. An absurdly large grid is refused.
terrain::MapGrid gridAround(const Eigen::AlignedBox2d& box, const terrain::Crs& crs, const nav::Geodetic& middle,
                            double gsd_m);

}  // namespace triptych::mosaic
