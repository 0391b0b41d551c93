#pragma once

#include <functional>

#include <opencv2/core/mat.hpp>

namespace triptych::mosaic {

/// An image of floats whose rows are made in order, as they are asked for. A chain of them works on a few rows at a
/// time, which stay in the processor's cache.
class BlurLayer {
 public:
  using RowMaker = std::function<void(int y, float* row)>;
  /// A layer that is not whole forgets all but this many rows.
  static constexpr int kRecentRows = 64;

  BlurLayer(const cv::Size& size, bool is_whole, RowMaker make_row);
  /// `source` under a Gaussian blur, in pixels. It must outlive this one, and stay where it is.
  BlurLayer(BlurLayer& source, double sigma, bool is_whole);

  [[nodiscard]] const cv::Size& size() const { return size_; }
  /// Floats from one row to the next. Those past the width are finite, and mean nothing.
  [[nodiscard]] int stride() const { return stride_; }
  const float* row(int y) {
    for (; made_ <= y; ++made_) make_row_(made_, slot(made_));
    return slot(y);
  }
  /// Valid only for a whole layer, once its last row has been requested.
  [[nodiscard]] const float* pixels() const { return values_[0]; }

 private:
  [[nodiscard]] float* slot(int y) { return values_[y & row_mask_]; }

  cv::Size size_;
  int stride_;
  int row_mask_;
  int made_ = 0;
  cv::Mat1f values_;
  RowMaker make_row_;
};

}  // namespace triptych::mosaic
