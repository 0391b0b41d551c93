#pragma once

#include <map>

#include "app/batch/batch_plan.h"
#include "nav/job/progress.h"

/// The tasks for a scheduler to run. Each scheduler below advances `progress` once per task and returns when all have
/// ended. When cancelled, it stops the tasks that it started.
namespace triptych::app {

struct Schedule {
  const BatchPlan& plan;
  std::map<int, std::vector<int>> stages;  ///< The numbers of the tasks to run, by stage.
  fs::path program;
  std::optional<int> jobs;     ///< Tasks at a time.
  std::optional<int> threads;  ///< Per task.
};

void runLocally(const Schedule& schedule, Progress& progress);

/// Throws `InputError` if Slurm is unavailable, or still has tasks of this folder in its queue.
void checkSlurm(const BatchPlan& plan, const std::vector<std::string>& options);
/// Submits a job array for each stage, which depends on the previous stage's. `options` are passed to `sbatch`.
void runOnSlurm(const Schedule& schedule, const std::vector<std::string>& options, Progress& progress);

}  // namespace triptych::app
