#pragma once

#include <vector>

#include <opencv2/core.hpp>

namespace triptych::mosaic {

/// Multi-band blending (Burt and Adelson): each band of detail fades across a seam over about its own size. It blends
/// each frame's difference from the unblended mosaic, taken as zero outside the frame, so frame edges do not leak in.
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
