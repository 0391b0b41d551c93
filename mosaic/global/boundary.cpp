#include "mosaic/global/boundary.h"

#include <algorithm>

namespace triptych::mosaic {

void clearOutside(std::span<const Vector2d> polygon, const cv::Point& top_left, cv::Mat& pixels) {
  for (int row = 0; row < pixels.rows; ++row) {
    const double y = top_left.y + row;
    std::vector<double> crossings;
    Vector2d from = polygon.back();
    for (const Vector2d& to : polygon) {
      if ((from.y() <= y) != (to.y() <= y))
        crossings.push_back(std::lerp(from.x(), to.x(), (y - from.y()) / (to.y() - from.y())) - top_left.x);
      from = to;
    }
    std::ranges::sort(crossings);
    std::size_t passed = 0;
    for (int column = 0; column < pixels.cols; ++column) {
      while (passed < crossings.size() && crossings[passed] <= column) ++passed;
      if (passed % 2 == 0) std::fill_n(pixels.ptr(row, column), pixels.elemSize(), 0);
    }
  }
}

}  // namespace triptych::mosaic
