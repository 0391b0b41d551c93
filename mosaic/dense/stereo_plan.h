#pragma once

#include <span>

#include "mosaic/global/footprint.h"
#include "terrain/raster/geotiff.h"

namespace triptych::mosaic {

/// Points are found a little closer together than the cells, so that every cell gets one.
constexpr double kPixelsPerCell = 1.25;

struct StereoPair {
  int first = 0;
  int second = 0;
  std::vector<Vector3d> ground;  ///< Points of the smooth ground, spread over what both frames see.
  cv::Rect cells;                ///< Of the grid: all that the pair may measure.
};

/// The grid of a dense surface, and the pairs of frames that measure it.
struct StereoPlan {
  terrain::MapGrid grid;
  double cell_m = 0;
  std::vector<StereoPair> pairs;  ///< Neighbours in this order are near on the ground.
};

/// Chooses pairs with a useful baseline, until every spot has a few. Their number thus grows with the area, and not
/// with the overlap. There are none where the parallax is too small. `frames` must not be empty.
StereoPlan planStereo(const nav::WorldFrame& world, const nav::Surface& ground, std::span<const PlacedFrame> frames,
                      std::span<const nav::Geodetic> boundary);

}  // namespace triptych::mosaic
