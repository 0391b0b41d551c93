#include "mosaic/image/map_image.h"

#include <gdal_priv.h>
#include <opencv2/core.hpp>

#include "nav/job/input_error.h"

namespace triptych::mosaic {
namespace {

InputError unplaced(const std::string& file) {
  return {"not-georeferenced", file, "it does not say where on Earth it lies",
          "Give a georeferenced image, such as a GeoTIFF"};
}

terrain::Crs crsOf(GDALDataset& dataset, const std::string& file) {
  if (dataset.GetSpatialRef() == nullptr) throw unplaced(file);
  return {dataset.GetProjectionRef(), file};
}

/// `depth` is `CV_32F` or `CV_8U`.
cv::Mat readBand(GDALRasterBand& band, const cv::Rect& area, const cv::Size& size, const std::string& file,
                 int depth = CV_32F) {
  cv::Mat values(size, depth);
  if (band.RasterIO(GF_Read, area.x, area.y, area.width, area.height, values.data, size.width, size.height,
                    depth == CV_8U ? GDT_Byte : GDT_Float32, 0, 0) != CE_None)
    throw InputError("damaged-raster", file, phrase("part of it cannot be read ({})", terrain::lastGdalError()),
                     "Restore the file");
  return values;
}

/// The display range: the mean and 2.5 sigmas either side, so that a few bright roofs do not darken the rest.
std::array<double, 2> displayRange(GDALRasterBand& band, const cv::Size& size, const std::string& file) {
  const cv::Size thumbnail(std::min(size.width, 256), std::min(size.height, 256));
  const cv::Mat1f values = readBand(band, {{}, size}, thumbnail, file);
  cv::Scalar mean;
  cv::Scalar sigma;
  cv::meanStdDev(values, mean, sigma, readBand(*band.GetMaskBand(), {{}, size}, thumbnail, file) > 0);
  return {mean[0] - 2.5 * sigma[0], mean[0] + 2.5 * sigma[0] + 1e-9};
}

void applyPalette(const GDALColorTable& palette, cv::Mat4b rgba) {
  for (cv::Vec4b& pixel : rgba) {
    if (const GDALColorEntry* entry = palette.GetColorEntry(pixel[0]))
      pixel = cv::Vec4s(entry->c1, entry->c2, entry->c3, std::min<short>(entry->c4, pixel[3]));
  }
}

}  // namespace

MapImage::MapImage(const std::filesystem::path& file)
    : dataset_(terrain::openRaster(file)),
      crs_(crsOf(*dataset_, file)),
      size_(dataset_->GetRasterXSize(), dataset_->GetRasterYSize()) {
  std::array<double, 6> grid{};
  if (dataset_->GetGeoTransform(grid.data()) != CE_None) throw unplaced(file);
  Eigen::Affine2d map_from_pixel = Eigen::Affine2d::Identity();
  map_from_pixel.affine() << grid[1], grid[2], grid[0], grid[4], grid[5], grid[3];
  pixel_from_map_ = map_from_pixel.inverse();
  middle_x_ = (map_from_pixel * Vector2d(size_.width / 2.0, size_.height / 2.0)).x();
  if (GDALRasterBand& band = *dataset_->GetRasterBand(1); band.GetRasterDataType() != GDT_Byte)
    shown_range_ = displayRange(band, size_, file);
}

bool MapImage::isMeasured() const {
  return dataset_->GetRasterCount() == 1 && dataset_->GetRasterBand(1)->GetRasterDataType() != GDT_Byte;
}

std::optional<Vector2d> MapImage::pixelOf(const nav::Geodetic& place) const {
  std::optional<Vector2d> map = crs_.toMap(place);
  if (!map) return std::nullopt;
  if (crs_.isGeographic()) map->x() = middle_x_ + std::remainder(map->x() - middle_x_, 360);
  return pixel_from_map_ * *map;
}

std::optional<nav::Geodetic> MapImage::placeOf(const Vector2d& pixel) const {
  return crs_.toGeodetic(pixel_from_map_.inverse() * pixel);
}

double MapImage::pixelSizeAt(const nav::Geodetic& place) const {
  const nav::WorldFrame local(place);
  const auto pixel = [&](double north, double east) {
    return pixelOf(local.fromPlan({north, east})).value_or(Vector2d::Zero());
  };
  Matrix2d per_metre;
  per_metre << pixel(1, 0) - pixel(0, 0), pixel(0, 1) - pixel(0, 0);
  return 1 / std::sqrt(std::abs(per_metre.determinant()) + 1e-12);
}

cv::Mat MapImage::read(const cv::Rect& area, const cv::Size& size) const {
  const std::scoped_lock lock(mutex_);
  const std::string file = dataset_->GetDescription();
  GDALRasterBand& first = *dataset_->GetRasterBand(1);
  const double gain = 255 / (shown_range_[1] - shown_range_[0]);
  std::vector<cv::Mat> channels(4);
  const int depth = first.GetRasterDataType() == GDT_Byte ? CV_8U : CV_32F;
  for (int i = 0; i < 3; ++i) {
    if (i > 0 && dataset_->GetRasterCount() < 3) {
      channels[i] = channels[0];
    } else {
      readBand(*dataset_->GetRasterBand(i + 1), area, size, file, depth)
          .convertTo(channels[i], CV_8U, gain, -gain * shown_range_[0]);
    }
  }
  channels[3] = first.GetMaskFlags() == GMF_ALL_VALID ? cv::Mat(size, CV_8U, cv::Scalar(255))
                                                      : readBand(*first.GetMaskBand(), area, size, file, CV_8U);
  cv::Mat rgba;
  cv::merge(channels, rgba);
  if (const GDALColorTable* palette = first.GetColorTable()) applyPalette(*palette, rgba);
  return rgba;
}

cv::Mat1f MapImage::readValues(const cv::Rect& area, const cv::Size& size) const {
  const std::scoped_lock lock(mutex_);
  GDALRasterBand& band = *dataset_->GetRasterBand(1);
  return readBand(band, area, size, dataset_->GetDescription())
      .setTo(std::numeric_limits<float>::quiet_NaN(),
             readBand(*band.GetMaskBand(), area, size, dataset_->GetDescription()) == 0);
}

}  // namespace triptych::mosaic
