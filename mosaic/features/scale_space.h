#pragma once

#include <deque>

#include <opencv2/core/mat.hpp>

#include "mosaic/features/blur_layer.h"
#include "nav/geometry/algebra.h"

namespace triptych::mosaic {

/// A peak or a pit of the difference of Gaussians, in the pixels of its layer.
struct Extremum {
  const BlurLayer* layer = nullptr;  ///< The whole one that is nearest its scale.
  Eigen::Vector2f centre;
  float sigma = 0;
  float contrast = 0;  ///< Grey levels.
  float spacing = 1;   ///< The image's pixels from one of the layer's to the next.

  /// The first octave has twice the image's pixels, so its first lies a quarter of one before the image's.
  [[nodiscard]] Eigen::Vector2f inImage() const { return (spacing * centre).array() - 0.25F; }
};

/// Lowe's scale space of a grey image, and its blobs. It takes about 70 bytes a pixel.
class ScaleSpace {
 public:
  /// Blobs are kept if they have that contrast, in grey levels, and do not lie along an edge.
  ScaleSpace(const cv::Mat1b& image, float least_contrast);
  ScaleSpace(const ScaleSpace&) = delete;
  ScaleSpace& operator=(const ScaleSpace&) = delete;

  [[nodiscard]] const std::vector<Extremum>& extrema() const { return extrema_; }

 private:
  std::deque<BlurLayer> layers_;
  std::vector<Extremum> extrema_;
};

}  // namespace triptych::mosaic
