#pragma once

#include <optional>

#include <opencv2/core/mat.hpp>

#include "nav/geometry/algebra.h"
#include "nav/job/progress.h"

namespace triptych::mosaic {

/// One mosaic, moved onto another of the same ground.
struct Alignment {
  cv::Mat4b moved;
  cv::Mat1b is_checked;      ///< Where patches nearby were found in both.
  Vector2d shift_px;         ///< The median of how far it lay right of the other, and below it.
  double matched_share = 0;  ///< Of the patches that both cover, at full size.
  double misfit_px = 0;      ///< The median of how far those patches still lie apart.
};

/// Both are RGBA on one grid. The shift may vary smoothly from place to place. Nothing if they show no common ground.
/// Throws `Cancelled`.
std::optional<Alignment> alignMosaics(const cv::Mat4b& fixed, const cv::Mat4b& moving, Progress& progress);

/// A Gaussian blur in which only the pixels of `mask` count. It is zero far from them.
cv::Mat blurredWithin(const cv::Mat& values, const cv::Mat1b& mask, double sigma);

}  // namespace triptych::mosaic
