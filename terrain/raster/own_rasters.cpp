#include "terrain/raster/own_rasters.h"

#include <gdal_priv.h>

#include "terrain/raster/geotiff.h"
#include "terrain/raster/raster_copy.h"
#include "terrain/reference/gdal_dataset.h"

namespace triptych::terrain {

void writeOwnPng(const std::filesystem::path& file, std::span<const std::uint8_t> rgba, int width) {
  startGdal();
  const int height = static_cast<int>(rgba.size() / 4 / width);
  const Dataset image(GetGDALDriverManager()->GetDriverByName("MEM")->Create("", width, height, 4, GDT_Byte, nullptr));
  if (!image || image->RasterIO(GF_Write, 0, 0, width, height, const_cast<std::uint8_t*>(rgba.data()), width, height,
                                GDT_Byte, 4, nullptr, 4, GSpacing{4} * width, 1, nullptr) != CE_None)
    throw writeError(file.string());
  Progress unheard;
  finishWriting(copyRaster(*image, file, "PNG", {"ZLEVEL=3", std::string("COMMENT=") + kOwnSoftware}, "", unheard));
}

bool isOwnRaster(const std::filesystem::path& file) {
  startGdal();
  const std::array<const char*, 3> drivers{"GTiff", "PNG"};
  const std::array<const char*, 2> siblings{""};  // Else GDAL lists the whole folder for each file.
  if (std::error_code error; !std::filesystem::is_regular_file(file, error)) return false;
  const Dataset image(GDALDataset::Open(std::filesystem::absolute(file).c_str(), GDAL_OF_RASTER, drivers.data(),
                                        nullptr, siblings.data()));
  if (!image || image->GetRasterCount() == 0) return false;
  const auto says = [&](const char* item, std::string_view wanted, const char* domain = "") {
    const char* value = image->GetMetadataItem(item, domain);
    return value != nullptr && value == wanted;
  };
  // Files of format 1 have no tag, but no camera writes a cloud-optimised file, or a world file beside a PNG.
  const bool is_placed_png = image->GetDriverName() == std::string_view("PNG") &&
                             std::filesystem::exists(std::filesystem::path(file).replace_extension(".pgw"));
  const bool is_map = image->GetRasterBand(image->GetRasterCount())->GetColorInterpretation() == GCI_AlphaBand ||
                      image->GetRasterCount() == 1;
  return says("TIFFTAG_SOFTWARE", kOwnSoftware) || says("Comment", kOwnSoftware) ||
         (is_map && (is_placed_png || says("LAYOUT", "COG", "IMAGE_STRUCTURE")));
}

}  // namespace triptych::terrain
