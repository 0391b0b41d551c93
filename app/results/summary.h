#pragma once

#include "app/results/results.h"

namespace triptych::app {

void writeSummary(const fs::path& file, const Results& results);
/// Of the solution, this fills only the world frame and the reprojection error. Throws `InputError`.
Results readSummary(const fs::path& file);

}  // namespace triptych::app
