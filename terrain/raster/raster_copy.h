#pragma once

#include <vector>

#include "nav/job/progress.h"
#include "terrain/reference/gdal_dataset.h"

/// Long GDAL operations that report to a `Progress`. They throw `Cancelled` or `Error`.
namespace triptych::terrain {

/// Writes a raster through one of GDAL's drivers, and returns it open.
Dataset copyRaster(GDALDataset& source, const std::filesystem::path& file, const char* driver,
                   const std::vector<std::string>& options, const std::string& stage, Progress& progress);
/// Adds averaged overviews, reduced by each of `factors`.
void addOverviews(GDALDataset& dataset, std::vector<int> factors, const std::string& stage, Progress& progress);

}  // namespace triptych::terrain
