#include "mosaic/global/boundary.h"

#include <algorithm>

namespace triptych::mosaic {

void clearOutside(std::span<const Vector2d> polygon, const cv::Point& top_left, cv::Mat& rgba) {
  for (int row = 0; row < rgba.rows; ++row) {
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
    for (int column = 0; column < rgba.cols; ++column) {
      while (passed < crossings.size() && crossings[passed] <= column) ++passed;
      if (passed % 2 == 0) rgba.at<cv::Vec4b>(row, column) = {};
    }
  }
}

}  // namespace triptych::mosaic
