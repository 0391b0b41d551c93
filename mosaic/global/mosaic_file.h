#pragma once

#include <opencv2/core/mat.hpp>

#include "mosaic/image/map_image.h"
#include "nav/job/progress.h"
#include "terrain/raster/geotiff.h"

namespace triptych::mosaic {

constexpr int kTileSize = 512;

/// Writes a cloud-optimised GeoTIFF, a tile at a time. Throws `std::runtime_error` if the disk refuses.
class MosaicWriter {
 public:
  MosaicWriter(std::filesystem::path file, const terrain::MapGrid& grid, terrain::Bands bands = terrain::Bands::kRgba);
  MosaicWriter(const MosaicWriter&) = delete;
  MosaicWriter& operator=(const MosaicWriter&) = delete;
  ~MosaicWriter();

  void write(const cv::Point& top_left, const cv::Mat& pixels);
  /// The file appears only now: its layout puts the overviews first, so tiles wait in a draft beside it.
  void finish(const std::string& stage, Progress& progress);

 private:
  std::filesystem::path file_;
  std::filesystem::path draft_file_;
  terrain::Dataset draft_;
};

/// Copies a raster into a mosaic's form. Throws `Cancelled` or `std::runtime_error`.
void writeCloudOptimised(GDALDataset& source, const std::filesystem::path& file, const std::string& stage,
                         Progress& progress);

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
