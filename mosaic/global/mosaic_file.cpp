#include "mosaic/global/mosaic_file.h"

#include <gdal_priv.h>
#include <tbb/global_control.h>

#include "nav/job/input_error.h"
#include "terrain/raster/raster_copy.h"

namespace triptych::mosaic {
namespace {

InputError damaged(const std::string& file) {
  return {"damaged-results", file, "it is damaged, or not a mosaic of Triptych's",
          "Run the project again, with --overwrite"};
}

terrain::MapGrid gridOf(GDALDataset& dataset, const std::string& file) {
  std::array<double, 6> transform{};
  if (dataset.GetRasterCount() == 3 || dataset.GetGeoTransform(transform.data()) != CE_None) throw damaged(file);
  return {terrain::Crs(dataset.GetProjectionRef(), file),
          {transform[0], transform[3]},
          {transform[1], -transform[5]},
          dataset.GetRasterXSize(),
          dataset.GetRasterYSize()};
}

}  // namespace

void writeCloudOptimised(GDALDataset& source, const std::filesystem::path& file, const std::string& stage,
                         Progress& progress, const std::string& compression) {
  const std::size_t threads = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  terrain::markAsOurs(source);
  terrain::finishWriting(terrain::copyRaster(
      source, file, "COG",
      {"COMPRESS=" + (compression.empty() ? "DEFLATE" : compression), compression == "zstd" ? "LEVEL=9" : "LEVEL=1",
       "QUALITY=90", "PREDICTOR=YES", "SPARSE_OK=YES", "BIGTIFF=IF_SAFER",
       // A single band may hold frame numbers, which must not be averaged.
       source.GetRasterCount() == 1 ? "OVERVIEW_RESAMPLING=NEAREST" : "OVERVIEW_RESAMPLING=AVERAGE",
       "NUM_THREADS=" + std::to_string(threads)},
      stage, progress));
}

MosaicReader::MosaicReader(const std::filesystem::path& file)
    : grid_(gridOf(*terrain::openRaster(file), file)), image_(file) {}

cv::Mat MosaicReader::overview(int longest_side) const {
  // Halving lands on one of the file's overviews, which are averaged and so free of aliasing.
  cv::Size size(grid_.width, grid_.height);
  while (std::max(size.width, size.height) > longest_side)
    size = {std::max(size.width / 2, 1), std::max(size.height / 2, 1)};
  return read({0, 0, grid_.width, grid_.height}, size);
}

}  // namespace triptych::mosaic
