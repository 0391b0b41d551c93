#pragma once

#include "app/results/results.h"

namespace triptych::app {

void writeSummary(const fs::path& file, const Results& results);
/// `group` gives everything but the solutions, whose figures are summed over `vehicles`.
void writeGroupSummary(const fs::path& file, const Results& group, std::span<const Results> vehicles);
/// Of the solution, this fills only the world frame and the reprojection error. Throws `InputError`.
Results readSummary(const fs::path& file);

}  // namespace triptych::app
