#pragma once

#include <span>

#include "nav/geometry/surface.h"
#include "terrain/raster/geotiff.h"

/// Where a mosaic lies on a map. Faults throw `InputError`.
namespace triptych::mosaic {

/// Longitudes stay within half a turn of `middle`, so that a box can cross the date line.
Vector2d onMap(const nav::Geodetic& place, const terrain::Crs& crs, const nav::Geodetic& middle);
Eigen::AlignedBox2d boxAround(std::span<const nav::Geodetic> places, const terrain::Crs& crs,
                              const nav::Geodetic& middle);
/// The ground's point under a pixel, of which 0,0 is the centre of the first.
std::optional<Vector3d> groundUnder(const nav::WorldFrame& world, const nav::Surface& ground,
                                    const terrain::MapGrid& grid, const Vector2d& pixel);
/// With pixels of `gsd_m` at `middle`. An absurdly large grid is refused.
terrain::MapGrid gridAround(const Eigen::AlignedBox2d& box, const terrain::Crs& crs, const nav::Geodetic& middle,
                            double gsd_m);

}  // namespace triptych::mosaic
