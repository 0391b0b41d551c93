#include "terrain/raster/geotiff.h"

#include <gdal_priv.h>

#include "terrain/raster/raster_reference.h"

namespace triptych::terrain {

Error writeError(const std::string& file, const std::string& cause) {
  return writeFailure(file, cause);
}

Vector2d MapGrid::toMap(const Vector2d& pixel) const {
  return top_left + Vector2d(pixel.x() + 0.5, -pixel.y() - 0.5).cwiseProduct(pixel_size);
}

std::optional<Vector2d> MapGrid::pixelOf(const nav::Geodetic& place) const {
  const auto map = crs.toMap(place);
  if (!map) return std::nullopt;
  Vector2d offset = *map - top_left;
  if (crs.isGeographic()) offset.x() = std::remainder(offset.x(), 360);
  return Vector2d(offset.x() / pixel_size.x() - 0.5, -offset.y() / pixel_size.y() - 0.5);
}

void markAsOurs(GDALDataset& dataset) {
  dataset.SetMetadataItem("TIFFTAG_SOFTWARE", kOwnSoftware);
}

namespace {

Dataset createTiled(const std::filesystem::path& file, const MapGrid& grid, int count, GDALDataType type, int tile_size,
                    CPLStringList options) {
  startGdal();
  for (const char* option : {"TILED=YES", "SPARSE_OK=YES", "BIGTIFF=IF_SAFER", "COMPRESS=DEFLATE"})
    options.AddString(option);
  for (const char* side : {"BLOCKXSIZE", "BLOCKYSIZE"}) options.SetNameValue(side, std::to_string(tile_size).c_str());
  Dataset dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(file.c_str(), grid.width, grid.height, count,
                                                                           type, options.List()));
  if (!dataset) throw writeError(file);
  std::array<double, 6> transform{grid.top_left.x(),   grid.pixel_size.x(), 0, grid.top_left.y(), 0,
                                  -grid.pixel_size.y()};
  markAsOurs(*dataset);
  dataset->SetGeoTransform(transform.data());
  dataset->SetProjection(grid.crs.wkt().c_str());
  return dataset;
}

}  // namespace

Dataset createGeoTiff(const std::filesystem::path& file, const MapGrid& grid, Bands bands, int tile_size) {
  const bool colour = bands == Bands::kRgba;
  CPLStringList options;
  if (colour) options.AddString("PHOTOMETRIC=RGB");
  if (colour || bands == Bands::kDeep) options.AddString("ALPHA=YES").AddString("PREDICTOR=2");
  const auto [count, type] = colour                  ? std::pair(4, GDT_Byte)
                             : bands == Bands::kDeep ? std::pair(2, GDT_UInt16)
                                                     : std::pair(1, GDT_Float32);
  Dataset dataset = createTiled(file, grid, count, type, tile_size, options);
  if (bands == Bands::kLayer) dataset->GetRasterBand(1)->SetNoDataValue(kNoLayerValue);
  if (bands == Bands::kFloats) dataset->GetRasterBand(1)->SetNoDataValue(NAN);
  return dataset;
}

Dataset createSurfaceFile(const std::filesystem::path& file, const MapGrid& grid, int bands, const HeightDatum& datum) {
  CPLStringList options;
  options.AddString("INTERLEAVE=BAND").AddString("PREDICTOR=3").AddString("ZLEVEL=1");
  Dataset dataset = createTiled(file, grid, bands, GDT_Float32, 512, options);
  for (int band = 1; band <= bands; ++band) dataset->GetRasterBand(band)->SetNoDataValue(NAN);
  dataset->GetRasterBand(1)->SetUnitType("m");
  if (bands > 1) dataset->GetRasterBand(2)->SetDescription("support");
  dataset->SetMetadataItem(kDatumItem, datum.name.c_str());
  return dataset;
}

void writeSurfaceTile(GDALDataset& dataset, int column, int row, const std::array<float*, 2>& bands) {
  for (int band = 0; band < dataset.GetRasterCount(); ++band) {
    if (dataset.GetRasterBand(band + 1)->WriteBlock(column, row, bands.at(band)) != CE_None)
      throw writeError(dataset.GetDescription());
  }
}

void finishWriting(Dataset dataset) {
  const std::string file = dataset->GetDescription();
  CPLErrorReset();
  dataset.reset();
  if (CPLGetLastErrorType() >= CE_Failure) throw writeError(file);
}

void writeHeights(const std::filesystem::path& file, const MapGrid& grid, std::span<const float> heights,
                  const std::optional<HeightDatum>& datum) {
  Dataset dataset = createGeoTiff(file, grid, Bands::kHeights, 256);
  GDALRasterBand& band = *dataset->GetRasterBand(1);
  band.SetUnitType("m");
  if (datum) dataset->SetMetadataItem(kDatumItem, datum->name.c_str());
  if (band.RasterIO(GF_Write, 0, 0, grid.width, grid.height, const_cast<float*>(heights.data()), grid.width,
                    grid.height, GDT_Float32, 0, 0) != CE_None)
    throw writeError(file);
  finishWriting(std::move(dataset));
}

}  // namespace triptych::terrain
