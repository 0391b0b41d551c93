#pragma once

#include <vector>

#include <opencv2/core.hpp>

namespace triptych::mosaic {

/// Burt and Adelson's blending: each band of detail fades across a seam over about its own size. It works on how each
/// frame differs from the unblended picture, which is taken as zero where the frame ends, so no edge leaks in.
class BandBlender {
 public:
  /// A pixel depends on none farther away than this.
  static int reachOf(int levels) { return 4 << levels; }

  /// Here and below, sizes and places must be multiples of two to the power of `levels`.
  BandBlender(const cv::Size& size, int levels);

  /// `mask` is one where the picture is this frame's, and must be zero within the reach of any side that is not the
  /// picture's own.
  void add(const cv::Point& top_left, cv::Mat3f difference, cv::Mat1f mask);
  /// To be added to the picture.
  [[nodiscard]] cv::Mat3f correction() const;

 private:
  std::vector<cv::Mat4f> sums_;  ///< By level: the weighted bands, and the weights.
};

}  // namespace triptych::mosaic
