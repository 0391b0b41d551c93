#include <fmt/core.h>
#include <gdal_priv.h>
#include <gdal_utils.h>

#include "app/export/writers.h"
#include "app/files/database.h"
#include "app/files/text_file.h"
#include "mosaic/global/mosaic_file.h"
#include "terrain/raster/raster_copy.h"

namespace triptych::app {
namespace {

/// The orthomosaic, resampled to the job's grid. Pixels are computed on demand, so memory does not grow with its size.
class MosaicFile {
 public:
  /// Values are stretched to 8-bit RGBA unless `keeps_values` is set.
  explicit MosaicFile(const ExportJob& job, bool keeps_values = false) : file_(terrain::openRaster(job.mosaic_file)) {
    const bool is_deep = file_->GetRasterCount() <= 2;
    if (is_deep && !keeps_values) stretch(mosaic::MapImage(job.mosaic_file).shownRange(), job);
    if (!job.grid) return;
    const bool keeps_nan = (**this).GetRasterCount() == 1;  // Floats have no alpha.
    const terrain::MapGrid& grid = *job.grid;
    const Vector2d far = grid.toMap({grid.width - 0.5, grid.height - 0.5});
    CPLStringList arguments;
    for (const char* word : {"-of", "VRT", "-r", is_deep ? "bilinear" : "cubic", "-et", "0.05",
                             keeps_nan ? "-nosrcalpha" : "-dstalpha", "-t_srs", grid.crs.wkt().c_str(), "-te"})
      arguments.AddString(word);
    for (const double edge : {grid.top_left.x(), far.y(), far.x(), grid.top_left.y()})
      arguments.AddString(fmt::format("{}", edge).c_str());
    arguments.AddString("-ts")
        .AddString(std::to_string(grid.width).c_str())
        .AddString(std::to_string(grid.height).c_str());
    GDALWarpAppOptions* options = GDALWarpAppOptionsNew(arguments.List(), nullptr);
    GDALDatasetH handle = &**this;
    warped_.reset(GDALDataset::FromHandle(GDALWarp("", nullptr, 1, &handle, options, nullptr)));
    GDALWarpAppOptionsFree(options);
    if (!warped_) throw terrain::writeError(job.file.filename());
  }

  GDALDataset& operator*() const { return warped_ ? *warped_ : stretched_ ? *stretched_ : *file_; }

 private:
  void stretch(const std::array<double, 2>& range, const ExportJob& job) {
    std::string words =
        std::string("-of VRT -ot Byte -a_nodata none -b 1 -b 1 -b 1 ") +
        (file_->GetRasterCount() == 2 ? "-b 2 -scale_4 0 65535 0 255" : "-b mask -scale_4 0 255 0 255") +
        " -colorinterp red,green,blue,alpha";
    for (const int band : {1, 2, 3}) words += fmt::format(" -scale_{} {} {} 0 255", band, range[0], range[1]);
    GDALTranslateOptions* options =
        GDALTranslateOptionsNew(CPLStringList(CSLTokenizeString(words.c_str())).List(), nullptr);
    stretched_.reset(GDALDataset::FromHandle(GDALTranslate("", file_.get(), options, nullptr)));
    GDALTranslateOptionsFree(options);
    if (!stretched_) throw terrain::writeError(job.file.filename());
    job.findings.warn(
        "values-stretched",
        phrase("The values from {:.5g} to {:.5g} are stretched from black to white. Only geotiff keeps them.", range[0],
               range[1]));
  }

  terrain::Dataset file_;
  terrain::Dataset stretched_;
  terrain::Dataset warped_;
};

constexpr const char* kStage = "Exporting the mosaic";

}  // namespace

void writeGeoTiff(const ExportJob& job) {
  const std::string& compression = job.request.compression;
  if (!job.grid && (compression.empty() || compression == kCompressions[0]))
    return void(fs::copy_file(job.mosaic_file, job.file));
  const MosaicFile mosaic(job, true);
  if ((compression == "jpeg" || compression == "webp") && (*mosaic).GetRasterCount() <= 2)
    throw InputError("option-not-allowed", "--compression", phrase("{} would alter this mosaic's values", compression),
                     "Give deflate, lzw or zstd");
  mosaic::writeCloudOptimised(*mosaic, job.file, kStage, job.progress, compression);
}

fs::path worldFileOf(const fs::path& png) {
  return fs::path(png).replace_extension(lowerCase(png.extension().string()) == ".png" ? ".pgw" : ".wld");
}

// The world file holds the geotransform, and GDAL's .aux.xml the coordinate system.
void writePng(const ExportJob& job) {
  terrain::finishWriting(terrain::copyRaster(
      *MosaicFile(job), job.file, "PNG", {"WORLDFILE=YES", "ZLEVEL=3", std::string("COMMENT=") + terrain::kOwnSoftware},
      kStage, job.progress));
  fs::rename(fs::path(job.file).replace_extension(".wld"), worldFileOf(job.file));
}

// GDAL's driver zips its output only if the name ends in .kmz.
void writeKmz(const ExportJob& job) {
  const fs::path zipped = job.file.parent_path() / "doc.kmz";
  terrain::finishWriting(terrain::copyRaster(*MosaicFile(job), zipped, "KMLSUPEROVERLAY",
                                             {"FORMAT=PNG", "NAME=" + job.name}, kStage, job.progress));
  fs::rename(zipped, job.file);
}

void writeMbtiles(const ExportJob& job) {
  constexpr int kTileSide = 256;
  terrain::Dataset tiles = terrain::copyRaster(
      *MosaicFile(job), job.file, "MBTILES",
      {"TILE_FORMAT=PNG", "ZLEVEL=3", "ZOOM_LEVEL_STRATEGY=AUTO", "NAME=" + job.name, "DESCRIPTION=" + job.name},
      kStage, job.progress);
  std::vector<int> factors;
  for (int factor = 2; std::max(tiles->GetRasterXSize(), tiles->GetRasterYSize()) / factor > kTileSide / 2; factor *= 2)
    factors.push_back(factor);
  terrain::addOverviews(*tiles, factors, "Adding zoom levels", job.progress);
  terrain::finishWriting(std::move(tiles));
  // GDAL states the lowest level that it could have made.
  Database(job.file, Database::Access::kUpdate)
      .execute(
          "UPDATE metadata SET value = (SELECT min(zoom_level) FROM tiles) WHERE name = 'minzoom' AND EXISTS (SELECT 1 "
          "FROM tiles)");
}

}  // namespace triptych::app
