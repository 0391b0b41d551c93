#pragma once

#include "app/pipeline/live/live_view.h"
#include "app/project/job_part.h"
#include "app/project/project.h"
#include "app/results/results.h"

namespace triptych::app {

class RunMemory;

/// Processes a project's flight, and writes the results and the project file to its folder. It blocks; the command, the
/// window's worker and the tests all call it. Throws `InputError`, `Cancelled` or `std::runtime_error`, and then leaves
/// the folder's earlier results as they were. The next run goes on from the pieces that this one finished.
Results runProject(const Project& project, Progress& progress, RunMemory* memory = nullptr,
                   const LiveListener& live = {});

/// The same, and returns every vehicle's results, and not only those of the one in focus.
std::vector<Results> runVehicles(const Project& project, Progress& progress, RunMemory* memory = nullptr,
                                 const LiveListener& live = {});

/// Leaves pieces for those to take up, and no results.
void runPart(const Project& project, const JobPart& part, Progress& progress);

}  // namespace triptych::app
