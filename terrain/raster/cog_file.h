#pragma once

#include <functional>

#include "terrain/raster/geotiff.h"

namespace triptych::terrain {

/// The tiles of a raster and of its overviews, each level half the size of the one before.
struct TileLayout {
  static constexpr int kSide = 512;

  int width = 0;
  int height = 0;

  /// The last is one tile.
  [[nodiscard]] int levels() const;
  /// In pixels, and then in tiles.
  [[nodiscard]] Eigen::Array2i sizeAt(int level) const;
  [[nodiscard]] Eigen::Array2i tilesAt(int level) const { return (sizeAt(level) + kSide - 1) / kSide; }
  /// Grown by under a hundredth, so that every level covers exactly the same ground.
  [[nodiscard]] TileLayout evened() const;
};

/// Gives a whole tile as a zlib stream, or an empty string if it is transparent. Integer samples use TIFF's horizontal
/// predictor.
using TileSource = std::function<std::string(int level, int column, int row)>;

/// Writes a cloud-optimised GeoTIFF through libtiff, from tiles that are compressed already. GDAL's driver takes only
/// pixels, and is slower by the figure in docs/mosaic.md. Throws `Error`.
void writeCog(const std::filesystem::path& file, const MapGrid& grid, Bands bands, std::uint64_t most_tile_bytes,
              const TileSource& tile_at);

}  // namespace triptych::terrain
