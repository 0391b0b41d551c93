#include "app/batch/batch.h"

#include <chrono>
#include <fstream>

#include <fmt/core.h>

#include "app/batch/batch_index.h"
#include "app/batch/schedulers.h"
#include "app/files/file_digest.h"
#include "app/files/links.h"
#include "app/files/staged_files.h"
#include "app/log/log.h"
#include "app/output/output_folder.h"
#include "app/output/tidying.h"
#include "app/pipeline/folder/project_inputs.h"
#include "app/project/project.h"
#include "app/results/html.h"
#include "app/settings/options.h"
#include "nav/job/codes.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

void checkRequest(const BatchRequest& request) {
  constexpr int kMost = 1000;
  for (const auto& [option, count] : {std::pair("--split", request.parts), {"--jobs", request.jobs.value_or(1)}}) {
    if (count < 1 || count > kMost)
      throw InputError("out-of-range", option, phrase("it cannot be {}", count), "Give 1 to 1000");
  }
  parseSettings({.threads = request.threads});
  if (!request.uses_slurm && !request.sbatch_options.empty())
    throw InputError("option-needs-another", "--sbatch", "it needs --slurm", "Add that");
}

/// The `triptych` executable. The caller may be the GUI or a test, which lie in the same folder.
fs::path commandProgram() {
  return fs::read_symlink("/proc/self/exe").replace_filename("triptych");
}

TaskOutcome failure(Code code, const std::string& message) {
  return {TaskOutcome::State::kFailed, message, 0, code.name(), message};
}

/// The index may be shared, and an error may quote a private file that the list named by mistake. The brief message for
/// the index therefore leaves out such text.
TaskOutcome failure(const std::exception& cause) {
  const auto* error = dynamic_cast<const Error*>(&cause);
  if (error == nullptr) return {TaskOutcome::State::kFailed, cause.what(), 0, "failed", "It failed. Its log says why."};
  const auto is_text = [](const Argument& argument) { return std::holds_alternative<std::string>(argument); };
  std::string brief = error->code();
  std::ranges::replace(brief, '-', ' ');
  const bool may_quote = !error->place().starts_with("--") && error->code() != kFilesInTheWay &&
                         std::ranges::any_of(error->finding().arguments, is_text);
  return {TaskOutcome::State::kFailed, error->what(), 0, error->code(),
          may_quote ? error->place() + ": " + brief + ". Its log says more." : error->what()};
}

std::vector<JobOutcome> outcomesOf(const BatchPlan& plan) {
  using enum TaskOutcome::State;
  std::vector<JobOutcome> jobs;
  for (const std::span<const BatchTask> tasks : plan.jobs()) {
    JobOutcome& job = jobs.emplace_back(JobOutcome{tasks.back().job, plan.outcomeOf(tasks.back()).state == kDone});
    for (const BatchTask& task : tasks) {
      const TaskOutcome outcome = plan.outcomeOf(task);
      job.seconds += outcome.seconds;
      if (outcome.state == kFailed) job.failures.emplace_back(task, outcome);
      if (outcome.state == kBegun)
        job.failures.emplace_back(task, failure("killed", "It was killed, perhaps for its memory or its time."));
    }
  }
  return jobs;
}

/// A batch is identified by the path or the content of its list.
FolderRecord recordOfBatch(const BatchRequest& request) {
  return {digestOfPlaces({request.list}), {{"list", digestOfFile(request.list)}}};
}

/// Claims only the index and the tasks' folder. Each task checks its own output folder.
Claim claimOfBatch(const BatchRequest& request, const BatchPlan& plan) {
  settleIfIdle(plan.folder());
  const std::optional<FolderRecord> record = loadRecord(plan.folder(), Writer::kBatch);
  const bool is_others = record && !record->isOfSameJob(recordOfBatch(request));
  const std::string heading = "<h1>" + escapeHtml(request.list.stem().string()) + "</h1><small>Triptych ";
  const auto is_ours = [=, &plan](const fs::path& name) {
    const fs::path file = plan.folder() / name;
    if (name != kIndexFile)
      return !is_others &&
             (plan.wasSaved() || (fs::is_directory(file) && mosaic::CheckpointStore(file).names().empty()));
    // Format 1 has no folder record, so its index is recognised by the list's name in the heading.
    return !is_others &&
           (record ? record->owns(plan.folder(), name) : openingOf(file).find(heading) != std::string::npos);
  };
  return {plan.folder(),
          {kIndexFile},
          {plan.tasksFolder().filename()},
          is_ours,
          {request.list},
          request.overwrites,
          is_others ? "it holds the batch of another list" : ""};
}

/// Results in format 1 have no record of their inputs, so they never count as up to date.
bool isUpToDate(const fs::path& folder, const Progress& progress) {
  if (!loadRecord(folder, Writer::kRun)) return false;
  try {
    const Project project = loadProject(folder);
    const Findings changes = changesSinceRun(project, findInputs(project, progress));
    logFindings(changes);
    return changes.warnings.empty();
  } catch (const InputError& error) {
    logCause("A job is done again", error);
    return false;
  }
}

void forgetStaleJobs(const BatchPlan& plan, Progress& progress) {
  progress.begin("Checking the inputs", plan.jobs().size());
  for (const std::span<const BatchTask> job : plan.jobs()) {
    const BatchTask& whole = job.back();
    const bool is_done = plan.outcomeOf(whole).state == TaskOutcome::State::kDone;
    if (is_done && whole.arguments.front() == "run" && !isUpToDate(plan.folder() / whole.job, progress)) {
      for (const BatchTask& task : job) plan.record(task, {});
    }
    progress.advance();
  }
}

}  // namespace

std::vector<JobOutcome> runBatch(const BatchRequest& request, Progress& progress) {
  checkRequest(request);
  const BatchPlan plan(request.folder, request.list, request.options, request.parts);
  std::ignore = plan.due(request.retried);  // Rejects an unknown task name before anything is written.
  const OutputFolder output(claimOfBatch(request, plan));
  refuseLinksWithin(plan.tasksFolder());
  fs::create_directories(plan.tasksFolder());
  if (request.uses_slurm) checkSlurm(plan, request.sbatch_options);
  plan.save(request.overwrites);
  forgetStaleJobs(plan, progress);
  const std::vector<int> due = plan.due(request.retried);
  logStep(phrase("Batch: {} of its {} are still to do.", due.size(), countOf(plan.tasks().size(), "task")));
  Schedule schedule{plan, {}, commandProgram(), request.jobs, request.threads};
  for (const int number : due) {
    schedule.stages[plan.tasks()[number].stage].push_back(number);
    plan.record(plan.tasks()[number], {});
  }
  const auto index = [&] {
    std::vector<JobOutcome> outcomes = outcomesOf(plan);
    writeFile(output.staging() / kIndexFile, indexPage(request.list.stem(), plan, outcomes));
    output.publish(Writer::kBatch, recordOfBatch(request), kIndexFile);
    return outcomes;
  };
  progress.begin("Running " + countOf(due.size(), "task"), due.size());
  const Tidying stops_its_tasks;
  try {
    request.uses_slurm ? runOnSlurm(schedule, request.sbatch_options, progress) : runLocally(schedule, progress);
  } catch (const Cancelled&) {
    index();
    throw;
  }
  for (const int number : due) {
    const BatchTask& task = plan.tasks()[number];
    if (plan.outcomeOf(task).state == TaskOutcome::State::kWaiting && plan.isReady(task))
      plan.record(task,
                  failure("never-began", "It never began. Check that its machine sees this program and this folder."));
  }
  return index();
}

bool runBatchTask(const fs::path& folder, std::size_t number, const CommandRunner& run) {
  using enum TaskOutcome::State;
  const BatchPlan plan(fs::absolute(folder));
  if (number >= plan.tasks().size())
    throw InputError("no-such-task", folder.string(), "its batch has no such task", "Run triptych batch");
  const BatchTask& task = plan.tasks()[number];
  if (!plan.isReady(task)) return false;
  fs::current_path(plan.workingFolder());
  plan.record(task, {kBegun});
  const auto start = std::chrono::steady_clock::now();
  std::ofstream log(plan.logOf(task));
  std::vector<std::string> arguments = task.arguments;
  if (plan.overwrites()) arguments.emplace_back("--overwrite");
  TaskOutcome outcome{kDone};
  try {
    run(arguments, log);
  } catch (const std::exception& error) {
    log << "triptych: " << explain(error) << "\n";
    outcome = failure(error);
    // An input has changed since the navigation task ran. The job's last task recomputes whatever is missing.
    if (outcome.code == kNoNavigation) outcome = {kDone};
  }
  log.close();
  outcome.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  plan.record(task, outcome);
  return outcome.state == kDone;
}

}  // namespace triptych::app
