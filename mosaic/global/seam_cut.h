#pragma once

#include <vector>

#include <opencv2/core.hpp>

namespace triptych::mosaic {

/// What one frame offers each cell of a grid.
struct SeamLayer {
  cv::Mat1f merit;  ///< Zero where it shows nothing.
  cv::Mat3f colour;
};

/// Gives each cell a layer of high merit, so that neighbours with different layers lie where the two look alike: one
/// sweep of alpha expansion. `labels` index the layers. Those that are given on the outer ring stay; -1 is for none.
void cutSeams(const std::vector<SeamLayer>& layers, cv::Mat1i& labels);

}  // namespace triptych::mosaic
