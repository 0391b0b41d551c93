#pragma once

#include <opencv2/core/mat.hpp>

#include "mosaic/image/map_image.h"
#include "nav/job/progress.h"
#include "terrain/raster/geotiff.h"

namespace triptych::mosaic {

/// Copies a raster to a cloud-optimised GeoTIFF. It sets the Software tag on `source`, so pass a virtual raster and not
/// a file. `compression` is GDAL's name for one, or empty for a quick deflate. Throws `Cancelled` or `Error`.
void writeCloudOptimised(GDALDataset& source, const std::filesystem::path& file, const std::string& stage,
                         Progress& progress, const std::string& compression = {});

/// Reads any part of a mosaic at any scale, through its overviews. For one thread at a time.
class MosaicReader {
 public:
  /// Throws `InputError`.
  explicit MosaicReader(const std::filesystem::path& file);

  [[nodiscard]] const terrain::MapGrid& grid() const { return grid_; }
  /// RGBA pixels of `area`, which must lie within the grid, scaled to `size`. Throws `InputError`.
  [[nodiscard]] cv::Mat read(const cv::Rect& area, const cv::Size& size) const { return image_.read(area, size); }
  /// The whole mosaic, no longer on a side than `longest_side`.
  [[nodiscard]] cv::Mat overview(int longest_side) const;

 private:
  terrain::MapGrid grid_;
  MapImage image_;
};

}  // namespace triptych::mosaic
