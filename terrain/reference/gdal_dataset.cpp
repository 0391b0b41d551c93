#include "terrain/reference/gdal_dataset.h"

#include <mutex>

#include <gdal_priv.h>

#include "nav/job/findings.h"
#include "nav/job/input_error.h"

namespace triptych::terrain {

namespace {

std::string rasterInZip(const std::filesystem::path& file) {
  const std::string archive = "/vsizip/" + std::filesystem::absolute(file).string();
  const CPLStringList entries(VSIReadDirRecursive(archive.c_str()));
  std::vector<std::string> rasters;
  for (int i = 0; i < entries.size(); ++i) {
    const std::filesystem::path entry = entries[i];
    if (entry.has_filename() && !entry.filename().string().starts_with('.') && entry.extension() != ".ovr" &&
        GDALIdentifyDriverEx((archive + "/" + entries[i]).c_str(), GDAL_OF_RASTER, nullptr, nullptr) != nullptr)
      rasters.emplace_back(entries[i]);
  }
  if (rasters.empty())
    throw InputError(file.string(), "the archive is damaged, or holds no raster", "Fetch it again, or remove it");
  if (rasters.size() > 1)
    throw InputError(file.string(), "the archive holds several rasters, " + listOf(rasters, 3),
                     "Unpack those that you need");
  return archive + "/" + rasters.front();
}

}  // namespace

bool isZip(const std::filesystem::path& file) {
  return EQUAL(file.extension().c_str(), ".zip");
}

void DatasetCloser::operator()(GDALDataset* dataset) const {
  GDALClose(dataset);
}

void startGdal() {
  static std::once_flag once;
  std::call_once(once, [] {
    CPLSetErrorHandler(CPLQuietErrorHandler);
    GDALAllRegister();
    GDALSetCacheMax64(GIntBig{192} << 20);  // The default is a share of the machine's memory.
  });
}

std::string lastGdalError() {
  std::string message = CPLGetLastErrorMsg();
  while (message.ends_with('.') || message.ends_with('\n')) message.pop_back();
  return message;
}

Dataset openRaster(const std::filesystem::path& file) {
  startGdal();
  std::error_code error;
  if (!std::filesystem::exists(file, error)) throw InputError(file.string(), "there is no such file", "Check the path");
  const std::string name = isZip(file) ? rasterInZip(file) : std::filesystem::absolute(file).string();
  CPLErrorReset();
  Dataset dataset(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR));
  if (!dataset || dataset->GetRasterCount() == 0) {
    throw InputError(file.string(), "it cannot be read as a raster (" + lastGdalError() + ")",
                     "Give a file that gdalinfo opens, such as a GeoTIFF");
  }
  return dataset;
}

}  // namespace triptych::terrain
