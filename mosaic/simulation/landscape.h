#pragma once

#include <opencv2/core/mat.hpp>

#include "mosaic/image/map_set.h"
#include "terrain/raster/geotiff.h"
#include "terrain/surface/height_field.h"

namespace triptych::mosaic {

struct LandscapeOptions {
  double height_m = 0;  ///< The mean, above the ellipsoid.
  double relief_m = 0;  ///< From the lowest place to the highest.
  double gsd_m = 0.5;
  double contrast = 1;                                  ///< Less gives faint ground.
  std::shared_ptr<const MapSet> picture;                ///< A real orthophoto, in place of farmland.
  std::shared_ptr<const terrain::HeightField> heights;  ///< Real ones, known everywhere, in place of hills.
};

/// Ground to render frames of: real, or invented farmland on hills.
struct Landscape {
  terrain::MapGrid height_grid;
  cv::Mat1f heights;
  terrain::MapGrid colour_grid;
  cv::Mat3b colours;  ///< RGB
};

/// `area` is in the metres of `crs`.
Landscape makeLandscape(const terrain::Crs& crs, const Eigen::AlignedBox2d& area, const LandscapeOptions& options,
                        std::uint64_t seed);

}  // namespace triptych::mosaic
