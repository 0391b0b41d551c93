#pragma once

#include "app/import/photos/gcp_file.h"
#include "app/solution/solution.h"

namespace triptych::app {

/// A ground point's predicted pixel in each frame that sees it, the most central first. Existing marks are preferred to
/// its coordinates, because a flight not yet adjusted to control may be far from those.
std::vector<std::pair<int, Vector2d>> predictMarks(const Solution& solution, const SurveyedPoint& point);

}  // namespace triptych::app
