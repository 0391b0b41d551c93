#pragma once

#include "terrain/raster/geotiff.h"

namespace triptych::mosaic {

/// From the world frame to a map grid's column and row, and the height above the ellipsoid. It is linear, and so holds
/// near one point: within a frame's footprint it errs by far less than a cell.
inline Eigen::Affine3d gridFromWorldNear(const nav::WorldFrame& world, const terrain::MapGrid& grid,
                                         const Vector3d& point) {
  const auto onGrid = [&](const Vector3d& at) {
    const nav::Geodetic place = world.toGeodetic(at);
    const Vector2d cell = grid.pixelOf(place).value();
    return Vector3d(cell.x(), cell.y(), place.height_m);
  };
  Eigen::Affine3d local = Eigen::Affine3d::Identity();
  for (int axis = 0; axis < 3; ++axis) local.linear().col(axis) = onGrid(point + Vector3d::Unit(axis)) - onGrid(point);
  local.translation() = onGrid(point) - local.linear() * point;
  return local;
}

}  // namespace triptych::mosaic
