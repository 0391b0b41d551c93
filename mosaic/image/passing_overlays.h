#pragma once

#include <span>
#include <vector>

#include "mosaic/image/image_file.h"

namespace triptych::mosaic {

/// Burnt-in text or symbols that only a stretch of a video shows.
struct PassingOverlay {
  std::size_t first = 0;  ///< The first and the last sample that show it.
  std::size_t last = 0;
  cv::Mat1b hidden;
};

/// From grey frames of one size, in order of time. An overlay must last for five of them, while the ground moves on.
std::vector<PassingOverlay> findPassingOverlays(std::span<const Image> samples);

}  // namespace triptych::mosaic
