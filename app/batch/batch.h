#pragma once

#include <functional>

#include "app/batch/batch_plan.h"
#include "nav/job/progress.h"

namespace triptych::app {

constexpr const char* kIndexFile = "index.html";

struct BatchRequest {
  fs::path list;
  fs::path folder;
  std::vector<std::string> options;  ///< Of `run`, for every flight. Each is one word.
  int parts = 1;
  std::optional<int> jobs;
  std::optional<int> threads;
  std::vector<std::string> retried;
  bool uses_slurm = false;
  std::vector<std::string> sbatch_options;
  bool overwrites = false;
};

/// How one line of the list has fared.
struct JobOutcome {
  std::string name;
  bool is_done = false;
  double seconds = 0;  ///< Of all its tasks.
  std::vector<std::pair<BatchTask, TaskOutcome>> failures;
};

/// Runs what is left to do of a list's jobs, each in a folder of its own, and writes an index of them all. A task that
/// fails holds up only its own job. Throws `InputError` or `Cancelled`.
std::vector<JobOutcome> runBatch(const BatchRequest& request, Progress& progress);

/// Carries out `triptych`'s arguments, and says what it has to say on a stream. Throws why it failed.
using CommandRunner = std::function<void(const std::vector<std::string>& arguments, std::ostream& messages)>;
/// What a scheduler's process does, on whichever machine. It changes the working folder. Returns whether it is done.
bool runBatchTask(const fs::path& folder, std::size_t number, const CommandRunner& run);

}  // namespace triptych::app
