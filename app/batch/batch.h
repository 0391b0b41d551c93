#pragma once

#include <functional>

#include "app/batch/batch_plan.h"
#include "nav/job/progress.h"

namespace triptych::app {

constexpr const char* kIndexFile = "index.html";

struct BatchRequest {
  fs::path list;
  fs::path folder;
  std::vector<std::string> options;  ///< Options of `run`, given to every flight. Each is a single argument.
  int parts = 1;
  std::optional<int> jobs;
  std::optional<int> threads;
  std::vector<std::string> retried;
  bool uses_slurm = false;
  std::vector<std::string> sbatch_options;
  bool overwrites = false;
};

/// The outcome of one line of the batch list.
struct JobOutcome {
  std::string name;
  bool is_done = false;
  double seconds = 0;  ///< Summed over its tasks.
  std::vector<std::pair<BatchTask, TaskOutcome>> failures;
};

/// Runs the unfinished jobs of a list, each in its own folder, and writes an index of them all. A failed task blocks
/// only its own job. Throws `InputError` or `Cancelled`.
std::vector<JobOutcome> runBatch(const BatchRequest& request, Progress& progress);

/// Runs a `triptych` command line and writes its messages to a stream. Throws on failure.
using CommandRunner = std::function<void(const std::vector<std::string>& arguments, std::ostream& messages)>;
/// Runs one task in a process that a scheduler started, on any machine. Changes the working directory. Returns whether
/// the task succeeded.
bool runBatchTask(const fs::path& folder, std::size_t number, const CommandRunner& run);

}  // namespace triptych::app
