#pragma once

#include <span>
#include <vector>

#include <opencv2/core/mat.hpp>

namespace triptych::mosaic {

/// The edge of a mosaic: the outline of its frames, less the spikes that the smeared corners of oblique ones make.
/// Corners down to a right angle are kept whole.
class Border {
 public:
  using Outline = std::vector<cv::Point2f>;  ///< In the mosaic's pixels.

  Border(std::span<const Outline> footprints, const cv::Size& mosaic);

  /// Clears what lies beyond it, in a tile that begins at `top_left`.
  void trim(const cv::Point& top_left, cv::Mat& pixels) const;

 private:
  float cell_ = 1;       ///< In pixels.
  cv::Mat1f distances_;  ///< From the core of the covered ground, in cells. Empty if nothing is trimmed.
};

}  // namespace triptych::mosaic
