#include <fmt/core.h>

#include "app/export/writers.h"
#include "terrain/raster/own_rasters.h"

namespace triptych::app {

void writeTemporaryMosaics(const ExportJob& job) {
  const auto& mosaics = job.solution.temporary_mosaics;
  job.progress.begin("Painting temporary mosaics", mosaics.size());
  for (const mosaic::TemporaryMosaic& mosaic : mosaics) {
    const cv::Mat rgba = mosaic::paintTemporary(mosaic.frames, sourcesIn(job.solution), mosaic::Colour::kRgb).rgba();
    terrain::writeOwnPng(job.file.parent_path() / fmt::format("{:05}.png", mosaic.reference()),
                         {rgba.data, 4 * rgba.total()}, rgba.cols);
    job.progress.advance();
  }
}

}  // namespace triptych::app
