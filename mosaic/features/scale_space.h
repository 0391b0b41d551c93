#pragma once

#include <deque>

#include <opencv2/core/mat.hpp>

#include "mosaic/features/blur_layer.h"
#include "nav/geometry/algebra.h"

namespace triptych::mosaic {

/// An extremum of the difference of Gaussians (DoG), in the pixels of its layer.
struct Extremum {
  const BlurLayer* layer = nullptr;  ///< The fully stored layer nearest to its scale.
  Eigen::Vector2f centre;
  float sigma = 0;
  float contrast = 0;  ///< Grey levels.
  float spacing = 1;   ///< The image's pixels from one of the layer's to the next.

  /// Its position in the image. The first octave is upsampled by two, which offsets it by a quarter of a pixel.
  [[nodiscard]] Eigen::Vector2f inImage() const { return (spacing * centre).array() - 0.25F; }
};

/// SIFT's Gaussian scale space of a grey image, and its extrema. It takes about 70 bytes a pixel.
class ScaleSpace {
 public:
  /// Extrema are kept if they have `least_contrast`, in grey levels, and do not lie along an edge.
  ScaleSpace(const cv::Mat1b& image, float least_contrast);
  ScaleSpace(const ScaleSpace&) = delete;
  ScaleSpace& operator=(const ScaleSpace&) = delete;

  [[nodiscard]] const std::vector<Extremum>& extrema() const { return extrema_; }

 private:
  std::deque<BlurLayer> layers_;
  std::vector<Extremum> extrema_;
};

}  // namespace triptych::mosaic
