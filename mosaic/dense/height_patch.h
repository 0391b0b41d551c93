#pragma once

#include "mosaic/dense/stereo_plan.h"

namespace triptych::mosaic {

/// The heights that one pair of frames has measured, on the cells of a plan's grid.
struct HeightPatch {
  static constexpr std::int16_t kUnknown = std::numeric_limits<std::int16_t>::min();

  cv::Rect cells;
  double middle_m = 0;  ///< Above the ellipsoid.
  double step_m = 0;
  double pixel_m = 0;  ///< The height that a pixel of disparity stands for.
  cv::Mat1s steps;     ///< From the middle. An odd number is from a rough match.

  [[nodiscard]] std::string packed() const;
  static HeightPatch unpacked(std::string bytes);
};

/// The longer side at which a frame is to be read for `measureHeights`.
int stereoSideOf(const PlacedFrame& frame, const StereoPlan& plan);

/// Rectifies the two grey images, and matches them pixel by pixel. Where several points fall in a cell, as on a wall,
/// the highest is kept.
HeightPatch measureHeights(const nav::WorldFrame& world, const StereoPlan& plan, const StereoPair& pair,
                           std::span<const PlacedFrame> frames, const Image& first, const Image& second);

}  // namespace triptych::mosaic
