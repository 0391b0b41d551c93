#pragma once

#include <vector>

#include <opencv2/core.hpp>

namespace triptych::mosaic {

/// One frame's merit and colour at each cell of a grid.
struct SeamLayer {
  cv::Mat1f merit;  ///< Zero where it shows nothing.
  cv::Mat3f colour;
};

/// Seamline selection by graph cut, with one sweep of alpha expansion. Each cell gets a layer of high merit, and seams
/// fall where layers look alike. `labels` index the layers, or are -1. Labels given on the outer ring are fixed.
/// A seam pays `tolls` for the cells beside it, in grey levels, if they are given.
void cutSeams(const std::vector<SeamLayer>& layers, cv::Mat1i& labels, const cv::Mat1f& tolls = {});

}  // namespace triptych::mosaic
