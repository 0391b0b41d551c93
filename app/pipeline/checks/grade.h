#pragma once

#include "app/pipeline/job/job.h"
#include "app/results/results.h"

namespace triptych::app {

/// A sentence that says why the frames' geometry as a whole is wrong, if it is, and not only worse than its sigmas say.
std::optional<std::string> reasonToStepDown(const Job& job, const Solution& solution);

/// Adds a check to graded results. One that fails lowers the grade, with a warning.
void addCheck(const Job& job, const Check& check, Trust& trust);

/// Gives the results their checks and their grade, and warns of each check that failed. The accuracy waits for the
/// mosaic.
void grade(const Job& job, Results& results);

}  // namespace triptych::app
