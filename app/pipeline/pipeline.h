#pragma once

#include "app/pipeline/stages/run_options.h"
#include "app/project/job_part.h"
#include "app/project/project.h"
#include "app/results/results.h"

namespace triptych::app {

/// Processes a project's flight, and writes the results and the project file to its folder. It blocks; the command, the
/// window's worker and the tests all call it. Throws `Error` or `Cancelled`, and then leaves the folder's earlier
/// results as they were. The next run goes on from the pieces that this one finished.
///
/// What it did to the folder, such as the removal of a result, is among the findings that it returns, and not among
/// those that it stores. So results do not depend on what lay there before.
Results runProject(const Project& project, Progress& progress, const RunOptions& options = {});

/// The same, and returns every vehicle's results, and not only those of the one in focus.
std::vector<Results> runVehicles(const Project& project, Progress& progress, const RunOptions& options = {});

/// Leaves pieces for those to take up, and no results.
void runPart(const Project& project, const JobPart& part, Progress& progress, const RunOptions& options = {});

}  // namespace triptych::app
