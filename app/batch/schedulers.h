#pragma once

#include <map>

#include "app/batch/batch_plan.h"
#include "nav/job/progress.h"

/// The ways to get a batch's tasks run. Each returns when all have ended, and advances `progress` once for each task.
/// When cancelled, it stops those that it started.
namespace triptych::app {

struct Schedule {
  const BatchPlan& plan;
  std::map<int, std::vector<int>> stages;  ///< The numbers of the tasks to run.
  fs::path program;
  std::optional<int> jobs;     ///< Tasks at a time.
  std::optional<int> threads;  ///< In each.
};

void runLocally(const Schedule& schedule, Progress& progress);

/// Throws `InputError` if Slurm is not there, or still has tasks of this folder.
void checkSlurm(const BatchPlan& plan);
/// A job array for each stage, which waits for the one before. `options` go to `sbatch`.
void runOnSlurm(const Schedule& schedule, const std::vector<std::string>& options, Progress& progress);

}  // namespace triptych::app
