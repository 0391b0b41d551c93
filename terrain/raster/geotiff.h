#pragma once

#include <span>

#include "nav/job/input_error.h"
#include "terrain/reference/crs.h"
#include "terrain/reference/gdal_dataset.h"

namespace triptych::terrain {

/// A north-up grid of pixels on a map.
struct MapGrid {
  Crs crs;
  Vector2d top_left;    ///< The outer corner, in the CRS's units.
  Vector2d pixel_size;  ///< Both positive.
  int width = 0;
  int height = 0;

  /// Pixel 0,0 is the centre of the top left one.
  [[nodiscard]] Vector2d toMap(const Vector2d& pixel) const;
  [[nodiscard]] std::optional<Vector2d> pixelOf(const nav::Geodetic& place) const;
};

/// The error to throw after a failed write.
Error writeError(const std::string& file, const std::string& cause = lastGdalError());

enum class Bands {
  kHeights,
  kRgba,
  kDeep,    ///< Sixteen-bit values, and their alpha.
  kFloats,  ///< With NaN where there is none.
  kLayer    ///< Floats, with `kNoLayerValue` where there is none.
};
constexpr float kNoLayerValue = -1;

/// The Software tag in the first directory of every TIFF that Triptych writes.
constexpr const char* kOwnSoftware = "Triptych";
/// Gives a raster that tag. A TIFF that is copied from it has it too.
void markAsOurs(GDALDataset& dataset);

/// An empty, tiled and compressed GeoTIFF that takes no space for tiles never written. Throws `Error`.
Dataset createGeoTiff(const std::filesystem::path& file, const MapGrid& grid, Bands bands, int tile_size);
/// Closes a dataset, and throws `Error` if any of it could not be written.
void finishWriting(Dataset dataset);
/// An empty GeoTIFF of float bands in tiles of 512, with NaN for no data. The first is heights in metres, and any
/// second is how many pairs of frames support each. Throws `Error`.
Dataset createSurfaceFile(const std::filesystem::path& file, const MapGrid& grid, int bands, const HeightDatum& datum);

/// One whole tile of each of its bands. Throws `Error`.
void writeSurfaceTile(GDALDataset& dataset, int column, int row, const std::array<float*, 2>& bands);

/// Writes heights in metres, row by row, and states their datum if one is given.
void writeHeights(const std::filesystem::path& file, const MapGrid& grid, std::span<const float> heights,
                  const std::optional<HeightDatum>& datum = {});

}  // namespace triptych::terrain
