#pragma once

#include <span>

#include "app/batch/batch_list.h"

namespace triptych::app {

/// What one process does.
struct BatchTask {
  std::string name;  ///< A job's last task has the job's own, and its parts that and more after a dot.
  std::string job;
  int stage = 0;  ///< It waits for its job's tasks of lower ones.
  std::vector<std::string> arguments;
  std::string source;  ///< A digest of the scenario or the project file that its line names, if any.
};

struct TaskOutcome {
  enum class State { kWaiting, kBegun, kDone, kFailed };

  State state = State::kWaiting;
  std::string message;  ///< Why it failed.
  double seconds = 0;
  std::string code;   ///< Of that error.
  std::string brief;  ///< The same message for the index, with no words from any file.
};

/// A batch's tasks, and how each has fared. All is kept in files, so that a task may run on any machine that sees them.
class BatchPlan {
 public:
  /// `options` go to every flight that does not give its own. Each job's features, tiles or runs are cut into `parts`.
  BatchPlan(const fs::path& folder, const fs::path& list, const std::vector<std::string>& options, int parts);
  /// As it was saved there. Both throw `InputError`.
  explicit BatchPlan(const fs::path& folder);
  /// With `overwrites`, its tasks may replace what is in their way.
  void save(bool overwrites) const;
  [[nodiscard]] bool overwrites() const { return overwrites_; }
  /// Whether the folder holds a saved plan, of any version.
  [[nodiscard]] bool wasSaved() const;

  [[nodiscard]] const fs::path& folder() const { return folder_; }
  /// Of the plan, the outcomes and the logs.
  [[nodiscard]] fs::path tasksFolder() const { return folder_ / "batch.tasks"; }
  /// Where the list's paths begin.
  [[nodiscard]] const fs::path& workingFolder() const { return working_folder_; }
  /// Job by job, and each job's by stage.
  [[nodiscard]] const std::vector<BatchTask>& tasks() const { return tasks_; }
  [[nodiscard]] std::vector<std::span<const BatchTask>> jobs() const;

  [[nodiscard]] fs::path logOf(const BatchTask& task) const { return tasksFolder() / (task.name + ".log"); }
  /// That of a task whose arguments have changed since does not count.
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
