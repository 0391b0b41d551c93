#pragma once

#include "app/import/photos/gcp_file.h"
#include "app/solution/solution.h"

namespace triptych::app {

/// Where a ground point should lie in each frame that sees it, the most central first. Its marks say where it is
/// better than its coordinates do, which a flight that is not yet held on control may miss by far.
std::vector<std::pair<int, Vector2d>> predictMarks(const Solution& solution, const SurveyedPoint& point);

}  // namespace triptych::app
