#pragma once

#include <span>
#include <vector>

#include <opencv2/core/mat.hpp>

#include "nav/geometry/algebra.h"

namespace triptych::mosaic {

/// Makes the pixels whose centres lie outside a polygon clear. Its corners are in pixels of the grid on which the
/// tile begins at `top_left`; they may lie any distance away.
void clearOutside(std::span<const Vector2d> polygon, const cv::Point& top_left, cv::Mat& pixels);

}  // namespace triptych::mosaic
