#include "terrain/reference/gdal_dataset.h"

#include <mutex>

#include <gdal_priv.h>

#include "nav/job/input_error.h"

namespace triptych::terrain {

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
  CPLErrorReset();
  Dataset dataset(GDALDataset::Open(std::filesystem::absolute(file).c_str(),
                                    GDAL_OF_RASTER | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR));
  if (!dataset || dataset->GetRasterCount() == 0) {
    throw InputError(file.string(), "it cannot be read as a raster (" + lastGdalError() + ")",
                     "Give a file that gdalinfo opens, such as a GeoTIFF");
  }
  return dataset;
}

}  // namespace triptych::terrain
