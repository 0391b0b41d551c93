#pragma once

#include <filesystem>
#include <mutex>

#include <opencv2/core/mat.hpp>

#include "terrain/reference/crs.h"
#include "terrain/reference/gdal_dataset.h"

namespace triptych::mosaic {

/// Any georeferenced picture: grey, colour or with a palette, of any depth, on any grid. Safe to use from several
/// threads.
class MapImage {
 public:
  /// Throws `InputError`.
  explicit MapImage(const std::filesystem::path& file);

  [[nodiscard]] const cv::Size& size() const { return size_; }
  /// Whether it is one band of more than eight bits, as heights are.
  [[nodiscard]] bool isMeasured() const;
  /// Here 0,0 is the outer corner of the first pixel.
  [[nodiscard]] std::optional<Vector2d> pixelOf(const nav::Geodetic& place) const;
  [[nodiscard]] std::optional<nav::Geodetic> placeOf(const Vector2d& pixel) const;
  /// The side of a square as large as a pixel there (m).
  [[nodiscard]] double pixelSizeAt(const nav::Geodetic& place) const;
  /// RGBA pixels of `area`, which must lie within the picture, scaled to `size`. Throws `InputError`.
  [[nodiscard]] cv::Mat read(const cv::Rect& area, const cv::Size& size) const;

  /// The first band's values there, and NaN where it has none.
  [[nodiscard]] cv::Mat1f readValues(const cv::Rect& area, const cv::Size& size) const;
  /// The values that `read` draws black and white.
  [[nodiscard]] const std::array<double, 2>& shownRange() const { return shown_range_; }

 private:
  terrain::Dataset dataset_;
  terrain::Crs crs_;
  cv::Size size_;
  Eigen::Affine2d pixel_from_map_;
  double middle_x_ = 0;
  std::array<double, 2> shown_range_{0, 255};
  mutable std::mutex mutex_;
};

}  // namespace triptych::mosaic
