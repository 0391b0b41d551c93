#pragma once

#include <span>

#include <opencv2/core/mat.hpp>

#include "mosaic/global/footprint.h"
#include "mosaic/image/map_image.h"

namespace triptych::mosaic {

/// Square pixels on a plan of the ground, north up.
struct PlanGrid {
  nav::WorldFrame plan;
  Vector2d first;  ///< North and east of the first pixel's centre.
  double pixel_m = 1;
  cv::Size size;

  /// Over an area, which is north and east on the plan.
  static PlanGrid over(const nav::WorldFrame& plan, const Eigen::AlignedBox2d& area, double pixel_m);
  [[nodiscard]] Vector2d toPlan(const Vector2d& pixel) const {
    return first + pixel_m * Vector2d(-pixel.y(), pixel.x());
  }
  [[nodiscard]] Vector2d middle() const { return {(size.width - 1) / 2.0, (size.height - 1) / 2.0}; }
  [[nodiscard]] PlanGrid grownBy(int pixels) const;
};

/// The orientations of an image's edges, for matching across dates and sensors. Those change an edge's strength and
/// even its sign, but seldom its direction.
struct EdgeMap {
  cv::Mat2f edges;  ///< The cosine and sine of twice the gradient's angle, faded where it is faint. Zero where unknown.
  cv::Mat1b known;
};

struct LaidFrames {
  EdgeMap map;
  cv::Mat1i sources;  ///< The frame that sees each pixel best, or -1.
};

/// Orthorectifies frames onto the grid. Their edges are averaged, not their pixels, so seams add no false edges. Throws
/// `InputError`.
LaidFrames layFrames(const PlanGrid& grid, const nav::WorldFrame& world, const nav::Surface& ground,
                     std::span<const PlacedFrame> frames);

/// A basemap's edges, taken for each pixel from where `moved` puts that on the plan. Throws `InputError`.
EdgeMap layMap(const PlanGrid& grid, const MapImage& map, const Eigen::Affine2d& moved);

}  // namespace triptych::mosaic
