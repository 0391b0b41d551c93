#pragma once

#include <memory>

#include "mosaic/dense/height_patch.h"

namespace triptych::mosaic {

/// A part of a dense surface.
struct SurfaceTile {
  /// A cell depends on none farther away than this.
  static constexpr int kReach = 64;

  cv::Mat1f heights;  ///< Above the ellipsoid.
  cv::Mat1b support;  ///< How many pairs of frames agree on it. Zero where it is filled in.
};

/// Gives each cell of an area the height that most pairs agree on. Gaps, as on water or in shadow, are filled from the
/// low side, and beyond the reach of any measurement the surface is the smooth `ground`.
SurfaceTile fuseHeights(const cv::Rect& cells, std::span<const std::shared_ptr<const HeightPatch>> patches,
                        const cv::Mat1f& ground, double cell_m);

}  // namespace triptych::mosaic
