#pragma once

#include <opencv2/core/types.hpp>

#include "nav/geometry/earth.h"

namespace triptych::mosaic {

/// Square pixels on a plan of the ground, north up.
struct PlanGrid {
  nav::WorldFrame plan;
  Vector2d first;  ///< North and east of the first pixel's centre.
  double pixel_m = 1;
  cv::Size size;

  /// Over an area, which is north and east on the plan. Both have the same middle.
  static PlanGrid over(const nav::WorldFrame& plan, const Eigen::AlignedBox2d& area, double pixel_m) {
    const Eigen::Array2i steps = (area.sizes() / pixel_m).array().cast<int>();
    return {
        plan, area.center() + pixel_m / 2 * Vector2d(steps.x(), -steps.y()), pixel_m, {steps.y() + 1, steps.x() + 1}};
  }
  [[nodiscard]] Vector2d toPlan(const Vector2d& pixel) const {
    return first + pixel_m * Vector2d(-pixel.y(), pixel.x());
  }
  [[nodiscard]] Vector2d toPixel(const Vector2d& north_east) const {
    return Vector2d(north_east.y() - first.y(), first.x() - north_east.x()) / pixel_m;
  }
  [[nodiscard]] Vector2d middle() const { return {(size.width - 1) / 2.0, (size.height - 1) / 2.0}; }
  /// The pixels of an area, which may reach beyond this grid.
  [[nodiscard]] PlanGrid part(const cv::Rect& area) const {
    return {plan, toPlan(Vector2d(area.x, area.y)), pixel_m, area.size()};
  }
  [[nodiscard]] PlanGrid grownBy(int pixels) const {
    return part({{-pixels, -pixels}, size + cv::Size(2 * pixels, 2 * pixels)});
  }
};

}  // namespace triptych::mosaic
