#pragma once

#include <functional>
#include <tuple>

#include "nav/job/lru_cache.h"
#include "terrain/raster/raster_reference.h"

namespace triptych::terrain {

/// What the rasters of one model share, so that its cost does not grow with their number or size.
struct RasterCache {
  using Block = std::vector<float>;  ///< Metres, or NaN for a void.

  struct OpenFile {
    Dataset dataset;
    std::unique_ptr<std::mutex> mutex = std::make_unique<std::mutex>();
  };

  LruCache<std::tuple<const void*, int, int>, Block> blocks{1024};  ///< By raster, column and row: 68 MB.
  LruCache<const void*, OpenFile> files{32};
  KnownSystems systems;
};

/// One elevation raster (DEM), read block by block on demand. Safe to query from several threads.
class HeightRaster {
 public:
  /// The height at a cell's centre just beyond the raster's edge, if another tile has it.
  using Beyond = std::function<std::optional<double>(const nav::Geodetic&)>;

  /// The cache must outlive the raster. Throws `InputError`.
  HeightRaster(const std::filesystem::path& file, const Declared& declared, RasterCache& cache, Findings& findings);

  /// The height in metres above the file's own datum, bilinear between cell centres. Nothing outside the raster, or
  /// where a void would take part.
  [[nodiscard]] std::optional<double> storedAt(const nav::Geodetic& place, const Beyond& beyond = {}) const;
  /// False only if no place within `margin_deg` of this one lies on the raster.
  [[nodiscard]] bool mayCover(const nav::Geodetic& place, double margin_deg) const;
  [[nodiscard]] const HeightConversion& heights() const { return reference_->heights; }
  [[nodiscard]] double cellSize() const { return cell_size_; }  ///< m
  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] const std::vector<nav::Geodetic>& corners() const { return corners_; }

 private:
  [[nodiscard]] RasterCache::Block readBlock(int column, int row) const;
  void findBounds();

  std::string file_;
  RasterCache& cache_;
  std::optional<RasterReference> reference_;
  Eigen::Array2i size_;
  Eigen::Affine2d map_from_cell_ = Eigen::Affine2d::Identity();
  Eigen::Affine2d cell_from_map_;
  double middle_x_ = 0;
  double cell_size_ = 0;
  std::vector<nav::Geodetic> corners_;
  Eigen::Array2d middle_deg_{0, 0};  ///< Latitude and longitude, and how far the raster reaches from there.
  Eigen::Array2d reach_deg_{360, 360};
};

}  // namespace triptych::terrain
