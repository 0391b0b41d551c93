#pragma once

#include <opencv2/core.hpp>

namespace triptych::mosaic {

/// Two rectified grey pictures of one size, which are zero where they show nothing.
struct RectifiedPictures {
  cv::Mat1b left;
  cv::Mat1b right;
};

/// How far to the left each pixel of the left picture lies in the right one. NaN where that is not known.
struct Disparities {
  cv::Mat1f values;
  cv::Mat1b
      is_rough;  ///< Where only a reduced picture matched, as in a tree's crown, whose leaves differ between views.
};

/// They lie from `least` to `most`. A first match at a quarter of the size narrows that range.
Disparities findDisparities(const RectifiedPictures& pictures, int least, int most);

}  // namespace triptych::mosaic
