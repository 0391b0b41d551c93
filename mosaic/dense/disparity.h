#pragma once

#include <opencv2/core.hpp>

namespace triptych::mosaic {

/// Two rectified grey pictures of one size, which are zero where they show nothing.
struct RectifiedPictures {
  cv::Mat1b left;
  cv::Mat1b right;
};

/// How far to the left each pixel of the left picture lies in the right one, from `least` to `most`. NaN where that is
/// not known. A first match at a quarter of the size narrows the range.
cv::Mat1f findDisparities(const RectifiedPictures& pictures, int least, int most);

}  // namespace triptych::mosaic
