#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

class GDALDataset;

namespace triptych::terrain {

struct DatasetCloser {
  void operator()(GDALDataset* dataset) const;
};
using Dataset = std::unique_ptr<GDALDataset, DatasetCloser>;

/// Registers GDAL's drivers, confines it, and keeps it from printing. Call before any use of GDAL; later calls do
/// nothing.
void startGdal();
/// GDAL's latest error message on this thread, without a full stop.
std::string lastGdalError();
bool isZip(const std::filesystem::path& file);

/// The files that some paths stand for: a folder for the rasters directly in it, by name. Throws `InputError`.
std::vector<std::filesystem::path> rastersAt(const std::vector<std::filesystem::path>& paths);
/// Opens a local raster for reading. It may lie alone in a zip file. Throws `InputError`.
Dataset openRaster(const std::filesystem::path& file);
/// The pixel count of a PNG or TIFF, from its header alone. Nothing if it is neither.
std::optional<double> pixelsInPngOrTiff(std::string_view bytes);

}  // namespace triptych::terrain
