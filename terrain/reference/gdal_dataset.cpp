#include "terrain/reference/gdal_dataset.h"

#include <mutex>

#include <fmt/core.h>
#include <gdal_priv.h>

#include "nav/job/findings.h"
#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"
#include "terrain/reference/gdal_confinement.h"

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
    throw InputError("no-raster", file.string(), "the archive is damaged, or holds no raster",
                     "Fetch it again, or remove it");
  if (rasters.size() > 1)
    throw InputError("several-rasters", file.string(),
                     phrase("the archive holds several rasters, {}", listOf(rasters, 3)), "Unpack those that you need");
  return archive + "/" + rasters.front();
}

bool isRaster(const std::filesystem::path& file) {
  // GDAL also recognises the overviews and masks that lie beside a raster.
  if (file.extension() == ".ovr" || file.extension() == ".msk") return false;
  return isZip(file) || GDALIdentifyDriverEx(file.c_str(), GDAL_OF_RASTER, nullptr, nullptr) != nullptr;
}

/// A block is read whole, whatever part of it is wanted.
void checkSize(GDALDataset& dataset, const std::filesystem::path& file) {
  constexpr int kLongestSide = 5'000'000;
  constexpr double kLargestBlock = 250e6;
  if (std::max(dataset.GetRasterXSize(), dataset.GetRasterYSize()) > kLongestSide)
    throw InputError("past-limit", file.string(), "it is over 5 million pixels across", "Cut out the flight's area");
  int width = 0;
  int height = 0;
  dataset.GetRasterBand(1)->GetBlockSize(&width, &height);
  if (1.0 * width * height > kLargestBlock)
    throw InputError("past-limit", file.string(), "it is stored in blocks of over 250 million pixels",
                     "Tile it, as with gdal_translate -co TILED=YES");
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
    confineGdal();
    CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES");  // Else GeoTIFF 1.0's vertical systems are hidden.
    GDALSetCacheMax64(GIntBig{192} << 20);               // The default is a share of the machine's memory.
  });
}

std::string lastGdalError() {
  std::string message = CPLGetLastErrorMsg();
  while (message.ends_with('.') || message.ends_with('\n')) message.pop_back();
  return message;
}

std::vector<std::filesystem::path> rastersAt(const std::vector<std::filesystem::path>& paths) {
  startGdal();
  std::vector<std::filesystem::path> files;
  for (const std::filesystem::path& path : paths) {
    if (!std::filesystem::is_directory(path) || isRaster(path)) {
      files.push_back(path);
      continue;
    }
    const std::ptrdiff_t before = std::ssize(files);
    for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator(path)) {
      if (entry.is_regular_file() && isRaster(entry.path())) files.push_back(entry.path());
    }
    if (std::ssize(files) == before)
      throw InputError("no-raster", path.string(), "the folder holds no raster", "Give the folder of the tiles");
    std::sort(files.begin() + before, files.end());
  }
  return files;
}

Dataset openRaster(const std::filesystem::path& file) {
  startGdal();
  std::error_code error;
  if (!std::filesystem::exists(file, error))
    throw InputError("no-such-file", file.string(), "there is no such file", "Check the path");
  if (std::filesystem::is_other(file, error))
    throw InputError("not-a-file", file.string(), "it is a pipe or a device", "Give a file");
  const std::string name = isZip(file) ? rasterInZip(file) : std::filesystem::absolute(file).string();
  CPLErrorReset();
  const std::array<const char*, 2> options{"@IMMUTABLE=YES"};  // Else a GeoPackage may get a journal beside it.
  Dataset dataset(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR, nullptr,
                                    options.data()));
  if (!dataset || dataset->GetRasterCount() == 0) {
    throw InputError("not-a-raster", file.string(), phrase("it cannot be read as a raster ({})", lastGdalError()),
                     "Give a GeoTIFF, as gdal_translate makes");
  }
  checkSize(*dataset, file);
  if (ReadWatch::isListening()) {
    ReadWatch::note(file);
    const CPLStringList parts(dataset->GetFileList());  // A world file, or the sources of a VRT.
    for (int i = 0; i < parts.size(); ++i) ReadWatch::note(parts[i]);
  }
  return dataset;
}

std::optional<double> pixelsInPngOrTiff(std::string_view bytes) {
  startGdal();
  const std::string name = fmt::format("/vsimem/image-{}", static_cast<const void*>(&bytes));
  auto* data = reinterpret_cast<GByte*>(const_cast<char*>(bytes.data()));
  VSIFCloseL(VSIFileFromMemBuffer(name.c_str(), data, bytes.size(), FALSE));
  const std::array<const char*, 3> drivers{"PNG", "GTiff"};
  std::optional<double> pixels;
  if (const Dataset image{GDALDataset::Open(name.c_str(), GDAL_OF_RASTER, drivers.data())})
    pixels = 1.0 * image->GetRasterXSize() * image->GetRasterYSize();
  VSIUnlink(name.c_str());
  return pixels;
}

}  // namespace triptych::terrain
