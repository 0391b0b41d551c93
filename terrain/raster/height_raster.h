#pragma once

#include "nav/job/lru_cache.h"
#include "terrain/raster/raster_reference.h"

namespace triptych::terrain {

/// One raster of heights, read by blocks through a bounded cache. Safe to query from several threads.
class HeightRaster {
 public:
  /// Throws `InputError`.
  HeightRaster(const std::filesystem::path& file, const Declared& declared, Findings& findings);

  /// The height in metres above the file's own datum, bilinear between cell centres. Nothing outside the raster, or
  /// where a void would take part.
  [[nodiscard]] std::optional<double> storedAt(const nav::Geodetic& place) const;
  [[nodiscard]] HeightDatum datum() const { return reference_.datum; }
  [[nodiscard]] double cellSize() const { return cell_size_; }  ///< m
  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] const std::vector<nav::Geodetic>& corners() const { return corners_; }

 private:
  using Block = std::vector<float>;  ///< Metres, or NaN for a void.

  [[nodiscard]] Block readBlock(int column, int row) const;

  std::string file_;
  Dataset dataset_;
  RasterReference reference_;
  Eigen::Array2i size_;
  Eigen::Affine2d cell_from_map_;
  double middle_x_ = 0;
  double cell_size_ = 0;
  std::vector<nav::Geodetic> corners_;
  mutable std::mutex dataset_mutex_;
  mutable LruCache<std::pair<int, int>, Block> blocks_;
};

}  // namespace triptych::terrain
