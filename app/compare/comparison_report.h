#pragma once

#include "app/compare/comparison.h"
#include "mosaic/registration/change_map.h"

namespace triptych::app {

/// The text of `summary.json`.
std::string comparisonSummary(const Comparison& comparison);
/// One HTML page, with the plainest changes before and after. The pictures are RGBA, on the map's grid.
std::string comparisonPage(const Comparison& comparison, const cv::Mat4b& first, const cv::Mat4b& second,
                           const mosaic::ChangeMap& map);

}  // namespace triptych::app
