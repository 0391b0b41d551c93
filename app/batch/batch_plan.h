#pragma once

#include <span>

#include "app/batch/batch_list.h"

namespace triptych::app {

/// The part of a job that one process runs.
struct BatchTask {
  std::string name;  ///< The job's name for its last task, and "job.part" for the others.
  std::string job;
  int stage = 0;  ///< The task waits for its job's tasks of lower stages.
  std::vector<std::string> arguments;
  std::string source;  ///< A digest of the scenario or the project file that its line names, if any.
};

struct TaskOutcome {
  enum class State { kWaiting, kBegun, kDone, kFailed };

  State state = State::kWaiting;
  std::string message;  ///< Why it failed.
  double seconds = 0;
  std::string code;   ///< The error's code.
  std::string brief;  ///< The message for the index, which quotes no file's content.
};

/// A batch's tasks and their outcomes. All are kept in files, so that a task can run on any machine that shares the
/// folder.
class BatchPlan {
 public:
  /// `options` go to every flight that does not give its own. Each job's features, tiles or runs are cut into `parts`.
  BatchPlan(const fs::path& folder, const fs::path& list, const std::vector<std::string>& options, int parts);
  /// Loads the plan saved in `folder`. Both constructors throw `InputError`.
  explicit BatchPlan(const fs::path& folder);
  /// With `overwrites`, the tasks run with `--overwrite`.
  void save(bool overwrites) const;
  [[nodiscard]] bool overwrites() const { return overwrites_; }
  /// Whether the folder holds a saved plan, of any version.
  [[nodiscard]] bool wasSaved() const;

  [[nodiscard]] const fs::path& folder() const { return folder_; }
  /// Holds the plan, the outcomes and the logs.
  [[nodiscard]] fs::path tasksFolder() const { return folder_ / "batch.tasks"; }
  /// The folder that the list's relative paths start from.
  [[nodiscard]] const fs::path& workingFolder() const { return working_folder_; }
  /// Ordered by job, then by stage.
  [[nodiscard]] const std::vector<BatchTask>& tasks() const { return tasks_; }
  [[nodiscard]] std::vector<std::span<const BatchTask>> jobs() const;

  [[nodiscard]] fs::path logOf(const BatchTask& task) const { return tasksFolder() / (task.name + ".log"); }
  /// An outcome recorded for other arguments or another source file is ignored, so that the task runs again.
  [[nodiscard]] TaskOutcome outcomeOf(const BatchTask& task) const;
  void record(const BatchTask& task, const TaskOutcome& outcome) const;
  [[nodiscard]] bool isReady(const BatchTask& task) const;

  /// The numbers of the tasks that are still to do. With names, only those tasks and what must follow them.
  [[nodiscard]] std::vector<int> due(const std::vector<std::string>& retried) const;

 private:
  fs::path folder_;
  fs::path working_folder_;
  std::vector<BatchTask> tasks_;
  bool overwrites_ = false;
};

}  // namespace triptych::app
