#pragma once

#include <opencv2/core/mat.hpp>

namespace triptych::mosaic {

/// The correlation of two grey pictures' detail, each reduced to `side` pixels square. It is near 1 for one picture at
/// any size, quality or brightness, and near 0 for two others or for a blank one.
double likenessOf(const cv::Mat& first, const cv::Mat& second, int side);

}  // namespace triptych::mosaic
