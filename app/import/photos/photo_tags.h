#pragma once

#include "app/flight/flight.h"

namespace triptych::app {

/// What a photo's EXIF and XMP say.
struct PhotoTags {
  int width = 0;
  int height = 0;
  std::string model;
  std::string serial;
  std::optional<double> time_s;  ///< On the camera's own clock.

  std::optional<double> focal_px;  ///< In pixels of the image as stored.
  double focal_sigma_share = 0;
  nav::LensModel::Kind lens_model = nav::LensModel::Kind::kRadialTangential;
  nav::LensModel::Coefficients distortion{};
  Vector2d centre_offset_px = Vector2d::Zero();  ///< Of the principal point, from the middle of the image.

  Telemetry telemetry;  ///< Its position's height means nothing unless `has_height`.
  bool has_height = false;
  bool height_is_ellipsoidal = false;
};

/// Nothing if the file is not an image whose size can be read.
std::optional<PhotoTags> readPhotoTags(const fs::path& file);

}  // namespace triptych::app
