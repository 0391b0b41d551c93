#include "app/batch/batch_plan.h"

#include <fmt/core.h>

#include "app/files/file_digest.h"
#include "app/files/json.h"
#include "app/files/staged_files.h"
#include "app/log/log.h"
#include "app/project/job_part.h"
#include "app/results/results.h"
#include "mosaic/checkpoints/packing.h"
#include "nav/job/input_error.h"

namespace cereal {
TRIPTYCH_PACK(triptych::app::BatchTask, name, job, stage, arguments, source)
}

namespace triptych::app {
namespace {

using State = TaskOutcome::State;

constexpr std::array kStateNames{"waiting", "begun", "done", "failed"};
constexpr const char* kPlanCheckpoint = "plan-3-" TRIPTYCH_VERSION;
constexpr int kLastStage = static_cast<int>(JobPart::Stage::kRuns) + 1;

/// "--no-mosaic" and "--mosaic" are one option.
std::string optionIn(const std::string& word) {
  const std::string name = word.substr(0, word.find('='));
  return name.starts_with("--no-") ? "--" + name.substr(5) : name;
}

std::vector<JobPart> partsOf(const BatchJob& job, int count) {
  using enum JobPart::Stage;
  std::vector<JobPart> parts;
  if (count == 1) return parts;
  for (const JobPart::Stage stage :
       job.isStudy() ? std::vector{kRuns} : std::vector{kImport, kFeatures, kNavigation, kSurface, kSeams, kTiles}) {
    for (int i = 0; i < (JobPart{stage}.isShared() ? count : 1); ++i) parts.push_back({stage, {i, count}});
  }
  return parts;
}

/// A digest of the job's scenario or project file. A plain flight has none: its input files are known only after
/// import, so its results record them instead.
std::string sourceOf(const BatchJob& job, const fs::path& working_folder) {
  const fs::path named = working_folder / job.arguments[1];
  if (!job.isStudy() && !isProject(named)) return "";
  return digestOfFile(fs::is_directory(named) ? named / kProjectFile : named);
}

std::string keyOfTask(const BatchTask& task, const fs::path& working_folder) {
  return mosaic::digestOf(mosaic::pack(working_folder.string(), task.arguments) + task.source);
}

}  // namespace

BatchPlan::BatchPlan(const fs::path& folder, const fs::path& list, const std::vector<std::string>& options, int parts)
    : folder_(fs::weakly_canonical(fs::absolute(folder))),
      working_folder_(fs::weakly_canonical(fs::absolute(list).parent_path())) {
  for (const BatchJob& job : readBatchList(list)) {
    std::vector<std::string> arguments = job.arguments;
    std::ranges::copy_if(options, std::back_inserter(arguments), [&](const std::string& option) {
      return !job.isStudy() && std::ranges::count(job.arguments, optionIn(option), optionIn) == 0;
    });
    arguments.insert(arguments.end(), {"--out", folder_ / job.name});
    const std::string source = sourceOf(job, working_folder_);
    for (const JobPart& part : partsOf(job, parts)) {
      std::string name = job.name + "." + part.text().substr(0, part.text().find('/'));
      std::ranges::replace(name, ':', '-');
      tasks_.push_back({name, job.name, static_cast<int>(part.stage), arguments, source});
      tasks_.back().arguments.insert(tasks_.back().arguments.end(), {"--part", part.text()});
    }
    tasks_.push_back({job.name, job.name, kLastStage, arguments, source});
  }
}

BatchPlan::BatchPlan(const fs::path& folder) : folder_(folder) {
  std::string working_folder;
  if (!mosaic::unpack(mosaic::CheckpointStore(tasksFolder()).load(kPlanCheckpoint), working_folder, tasks_,
                      overwrites_))
    throw InputError("no-batch", folder.string(), "it holds no batch of this version",
                     "Run triptych batch, on a folder that every machine sees");
  working_folder_ = working_folder;
}

bool BatchPlan::wasSaved() const {
  return std::ranges::any_of(mosaic::CheckpointStore(tasksFolder()).names(), [&](const std::string& name) {
    return name.starts_with("plan-") && mosaic::CheckpointStore(tasksFolder()).load(name);
  });
}

void BatchPlan::save(bool overwrites) const {
  mosaic::CheckpointStore(tasksFolder())
      .save(kPlanCheckpoint, mosaic::pack(working_folder_.string(), tasks_, overwrites));
}

std::vector<std::span<const BatchTask>> BatchPlan::jobs() const {
  std::vector<std::span<const BatchTask>> jobs;
  for (auto first = tasks_.begin(); first != tasks_.end(); first += std::ssize(jobs.back()))
    jobs.emplace_back(first,
                      std::find_if(first, tasks_.end(), [&](const BatchTask& task) { return task.job != first->job; }));
  return jobs;
}

TaskOutcome BatchPlan::outcomeOf(const BatchTask& task) const {
  const fs::path file = tasksFolder() / (task.name + ".json");
  if (!fs::exists(file)) return {};
  try {
    const Json json = readJson(file);
    const auto state = std::ranges::find(kStateNames, json.at("state").get<std::string>());
    if (json.at("key") != keyOfTask(task, working_folder_) || state == kStateNames.end()) return {};
    const TaskOutcome outcome{static_cast<State>(state - kStateNames.begin()), json.at("message"), json.at("seconds"),
                              json.value("code", ""), json.value("brief", "It failed.")};
    const bool is_lost =
        outcome.state == State::kDone && task.name == task.job && !fs::exists(folder_ / task.job / kReportFile);
    return is_lost ? TaskOutcome() : outcome;
  } catch (const std::exception& error) {
    logCause("The record of task " + task.name + " is not used", error);
    return {};  // The task is done again.
  }
}

void BatchPlan::record(const BatchTask& task, const TaskOutcome& outcome) const {
  const fs::path file = tasksFolder() / (task.name + ".json");
  if (outcome.state == State::kWaiting) return void(fs::remove(file));
  replaceFile(file, toText({{"key", keyOfTask(task, working_folder_)},
                            {"state", kStateNames.at(static_cast<std::size_t>(outcome.state))},
                            {"message", outcome.message},
                            {"seconds", outcome.seconds},
                            {"code", outcome.code},
                            {"brief", outcome.brief}}));
}

bool BatchPlan::isReady(const BatchTask& task) const {
  return std::ranges::all_of(tasks_, [&](const BatchTask& other) {
    return other.job != task.job || other.stage >= task.stage || outcomeOf(other).state == State::kDone;
  });
}

std::vector<int> BatchPlan::due(const std::vector<std::string>& retried) const {
  const auto is_named = [&](const BatchTask& task) { return std::ranges::count(retried, task.name) > 0; };
  for (const std::string& name : retried) {
    if (std::ranges::count(tasks_, name, &BatchTask::name) == 0)
      throw InputError("no-such-task", "--retry", phrase("there is no task named \"{}\"", name),
                       "Give a name from index.html, and the same --split as before");
  }
  const auto is_done = [&](const BatchTask& task) { return outcomeOf(task).state == State::kDone; };
  std::vector<int> numbers;
  for (const std::span<const BatchTask> job : jobs()) {
    const bool is_whole = is_done(job.back());
    if (retried.empty() ? is_whole : std::ranges::none_of(job, is_named)) continue;
    // A finished job has deleted its checkpoints, so all its parts must run again, even if its results have since been
    // removed.
    const bool starts_over =
        is_whole || (outcomeOf(job.back()).state == State::kWaiting &&
                     std::ranges::all_of(job.first(job.size() - 1), is_done) && !fs::exists(folder_ / job.back().job));
    const bool wants_all = retried.empty() || is_named(job.back());
    int first_stage = kLastStage + 1;
    for (const BatchTask& task : job) {
      if (!starts_over && !is_named(task) && task.stage <= first_stage && (!wants_all || is_done(task))) continue;
      first_stage = std::min(first_stage, task.stage);
      numbers.push_back(static_cast<int>(&task - tasks_.data()));
    }
  }
  return numbers;
}

}  // namespace triptych::app
