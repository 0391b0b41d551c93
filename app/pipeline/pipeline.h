#pragma once

#include "app/pipeline/stages/run_options.h"
#include "app/project/job_part.h"
#include "app/project/project.h"
#include "app/results/results.h"

namespace triptych::app {

/// Processes a project's flight, and writes the results and the project file to its folder. It blocks; the command, the
/// window's worker and the tests all call it. Throws `Error` or `Cancelled`, and then leaves the folder's earlier
/// results as they were. The next run resumes from this one's checkpoints.
///
/// Findings about the folder, such as the removal of a result, are returned but not stored, so that stored results do
/// not depend on what the folder held before.
Results runProject(const Project& project, Progress& progress, const RunOptions& options = {});

/// Like `runProject`, but returns the results of every vehicle, not only the one in focus.
std::vector<Results> runVehicles(const Project& project, Progress& progress, const RunOptions& options = {});

/// Runs one part of a job. It writes checkpoints for a later full run to resume from, and no results.
void runPart(const Project& project, const JobPart& part, Progress& progress, const RunOptions& options = {});

}  // namespace triptych::app
