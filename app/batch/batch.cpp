#include "app/batch/batch.h"

#include <chrono>
#include <fstream>

#include <fmt/core.h>

#include "app/batch/batch_index.h"
#include "app/batch/schedulers.h"
#include "app/files/links.h"
#include "app/files/staged_files.h"
#include "app/project/output_folder.h"
#include "app/project/project.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

void checkRequest(const BatchRequest& request) {
  constexpr int kMost = 1000;
  for (const auto& [option, count] : {std::pair("--split", request.parts), {"--jobs", request.jobs.value_or(1)}}) {
    if (count < 1 || count > kMost) throw InputError(option, fmt::format("it cannot be {}", count), "Give 1 to 1000");
  }
  parseSettings({.threads = request.threads});
  if (!request.uses_slurm && !request.sbatch_options.empty())
    throw InputError("--sbatch", "it needs --slurm", "Add that");
}

/// The window and the tests lie beside it.
fs::path commandProgram() {
  return fs::read_symlink("/proc/self/exe").replace_filename("triptych");
}

std::vector<JobOutcome> outcomesOf(const BatchPlan& plan) {
  using enum TaskOutcome::State;
  std::vector<JobOutcome> jobs;
  for (const std::span<const BatchTask> tasks : plan.jobs()) {
    JobOutcome& job = jobs.emplace_back(JobOutcome{tasks.back().job, plan.outcomeOf(tasks.back()).state == kDone});
    for (const BatchTask& task : tasks) {
      const TaskOutcome outcome = plan.outcomeOf(task);
      job.seconds += outcome.seconds;
      if (outcome.state == kFailed) job.failures.emplace_back(task, outcome.message);
      if (outcome.state == kBegun)
        job.failures.emplace_back(task, "It was killed, perhaps for its memory or its time.");
    }
  }
  return jobs;
}

/// What the command said last, which is why it failed.
std::string lastWordsIn(const fs::path& log) {
  constexpr std::string_view kOpening = "triptych: ";
  std::string text = "\n" + readText(log);
  while (text.ends_with('\n')) text.pop_back();
  const std::size_t opening = text.find(fmt::format("\n{}", kOpening));
  text.erase(0, opening != std::string::npos ? opening + 1 + kOpening.size() : text.rfind('\n') + 1);
  return text.substr(0, text.find('\n'));
}

}  // namespace

std::vector<JobOutcome> runBatch(const BatchRequest& request, Progress& progress) {
  checkRequest(request);
  const BatchPlan plan(request.folder, request.list, request.options, request.parts);
  const std::vector<int> due = plan.due(request.retried);
  const OutputFolder lock(plan.folder());
  refuseLinksWithin(plan.tasksFolder());
  fs::create_directories(plan.tasksFolder());
  if (request.uses_slurm) checkSlurm(plan);
  plan.save();
  Schedule schedule{plan, {}, commandProgram(), request.jobs, request.threads};
  for (const int number : due) {
    schedule.stages[plan.tasks()[number].stage].push_back(number);
    plan.record(plan.tasks()[number], {});
  }
  const auto index = [&] {
    std::vector<JobOutcome> outcomes = outcomesOf(plan);
    replaceFile(plan.folder() / kIndexFile, indexPage(request.list.stem(), plan, outcomes));
    return outcomes;
  };
  progress.begin("Running " + countOf(due.size(), "task"), due.size());
  try {
    request.uses_slurm ? runOnSlurm(schedule, request.sbatch_options, progress) : runLocally(schedule, progress);
  } catch (const Cancelled&) {
    index();
    throw;
  }
  for (const int number : due) {
    const BatchTask& task = plan.tasks()[number];
    if (plan.outcomeOf(task).state == TaskOutcome::State::kWaiting && plan.isReady(task))
      plan.record(task, {TaskOutcome::State::kFailed,
                         "It never began. Check that its machine sees this program and this folder."});
  }
  return index();
}

int runBatchTask(const fs::path& folder, std::size_t number, const CommandRunner& run) {
  using enum TaskOutcome::State;
  const BatchPlan plan(fs::absolute(folder));
  if (number >= plan.tasks().size())
    throw InputError(folder.string(), "its batch has no such task", "Run triptych batch");
  const BatchTask& task = plan.tasks()[number];
  if (!plan.isReady(task)) return 1;
  fs::current_path(plan.workingFolder());
  plan.record(task, {kBegun});
  const auto start = std::chrono::steady_clock::now();
  std::ofstream log(plan.logOf(task));
  const int status = run(task.arguments, log);
  log.close();
  plan.record(task, {status == 0 ? kDone : kFailed, status == 0 ? "" : lastWordsIn(plan.logOf(task)),
                     std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()});
  return status;
}

}  // namespace triptych::app
