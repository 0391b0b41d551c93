#pragma once

#include <opencv2/core/mat.hpp>

namespace triptych::mosaic {

/// Multiplies each of `colours` by an RGB image's colour at its place in `sources`, interpolated by Keys' cubic. Those
/// whose x is below -1 are left alone. It does in one pass what `cv::remap` and two more would.
void multiplyByWarped(const cv::Mat3b& image, const cv::Mat2f& sources, cv::Mat3f& colours);

}  // namespace triptych::mosaic
