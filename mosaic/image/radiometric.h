#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <opencv2/core/mat.hpp>

namespace triptych::mosaic {

/// The sensor's own counts, which a thermal camera's JPEG carries beside its palette picture. They rise with the
/// temperature, but are not degrees. Their size may differ from the picture's.
struct RadiometricValues {
  cv::Mat1w values;
  std::string png;  ///< FLIR may store them as a PNG file instead.
};

/// No thermal camera's JPEG has more, so a larger one need not be searched.
constexpr double kMostRadiometricPixels = 2e6;

/// Reads DJI's APP3 segments, or FLIR's APP1 segments. Nothing for an ordinary JPEG, or if they are damaged.
std::optional<RadiometricValues> findRadiometricValues(std::string_view jpeg);

/// Most of FLIR's PNG files have their bytes in the wrong order. This gives the smoother of the two readings.
cv::Mat unswapped(const cv::Mat& values);

}  // namespace triptych::mosaic
