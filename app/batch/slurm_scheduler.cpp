#include <climits>
#include <thread>

#include <fmt/format.h>

#include "app/batch/child_process.h"
#include "app/batch/schedulers.h"
#include "app/formats/words.h"
#include "app/log/log.h"
#include "mosaic/checkpoints/checkpoint_store.h"
#include "nav/job/findings.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr int kArraySize = 1000;  // Slurm's default limit on an array index.

// Paths reach the script only as quoted arguments, so the shell never interprets them.
constexpr const char* kJobScript = R"script(#!/bin/sh
# Arguments: the program, the batch's folder, and the number of the array's first task.
exec "$1" batch-task "$2" "${SLURM_CPUS_PER_TASK:-1}" "$(($3 + SLURM_ARRAY_TASK_ID))"
)script";

/// The clusters that sbatch is told to use, as --clusters or -M, or by its environment. Empty for the local one.
std::string clustersIn(const std::vector<std::string>& options) {
  const char* inherited = std::getenv("SBATCH_CLUSTERS");
  std::string clusters = inherited != nullptr ? inherited : "";
  for (std::size_t i = 0; i < options.size(); ++i) {
    const std::string name = options[i].substr(0, options[i].starts_with("--") ? options[i].find('=') : 2);
    if (name != "--clusters" && name != "--cluster" && name != "-M") continue;
    if (name != options[i]) clusters = options[i].substr(name.size() + (name == "-M" ? 0 : 1));
    if (name == options[i] && i + 1 < options.size()) clusters = options[i + 1];
  }
  return clusters;
}

class Slurm {
 public:
  Slurm(const BatchPlan& plan, const std::vector<std::string>& options)
      : plan_(plan),
        options_(options),
        clusters_(clustersIn(options)),
        name_("triptych-" + mosaic::digestOf(plan.folder().string()).substr(0, 8)) {}

  /// Returns the job array's id. `numbers` must all lie in the same block of `kArraySize`.
  [[nodiscard]] std::string submit(const Schedule& schedule, const std::vector<int>& numbers,
                                   const std::vector<std::string>& after, std::optional<int> at_once) {
    const int first = numbers.front() / kArraySize * kArraySize;
    std::vector<int> indices;
    for (const int number : numbers) indices.push_back(number - first);
    std::vector<std::string> words{"sbatch", "--parsable", "--chdir=" + plan_.tasksFolder().string(),
                                   "--output=" + outputPattern(),
                                   fmt::format("--cpus-per-task={}", schedule.threads.value_or(1))};
    words.insert(words.end(), options_.begin(), options_.end());
    if (!clusters_.empty()) words.push_back("--clusters=" + clusters_);
    words.push_back("--job-name=" + name_);
    words.push_back(fmt::format("--array={}{}", fmt::join(indices, ","), at_once ? fmt::format("%{}", *at_once) : ""));
    if (!after.empty()) words.push_back(fmt::format("--dependency=afterany:{}", fmt::join(after, ":")));
    words.insert(words.end(),
                 {plan_.tasksFolder() / "task.sh", schedule.program, plan_.folder(), std::to_string(first)});
    const std::vector<std::string> lines = ask(words);  // Warnings may come first.
    const Words answer = split(lines.empty() ? std::string_view() : lines.back(), ";");
    // Of several clusters Slurm chooses one, and a job can wait only for those on its own.
    if (!clusters_.empty() && answer.size() > 1) clusters_ = answer[1];
    return std::string(answer[0]);
  }

  /// Tasks that are waiting or running, in hidden partitions too.
  [[nodiscard]] std::size_t queued() const {
    return std::ranges::count_if(ask(aboutOurs({"squeue", "--me", "--all", "--noheader", "--array", "--format=%i"})),
                                 [](const std::string& line) { return !line.starts_with("CLUSTER:"); });
  }

  void cancel() const { std::ignore = ask(aboutOurs({"scancel"})); }

  [[nodiscard]] std::vector<std::string> aboutOurs(std::vector<std::string> words) const {
    words.push_back("--name=" + name_);
    if (!clusters_.empty()) words.push_back("--clusters=" + clusters_);
    return words;
  }

 private:
  /// Any `%` in the folder's name is doubled, because Slurm would expand it.
  [[nodiscard]] std::string outputPattern() const {
    std::string pattern;
    for (const char c : plan_.tasksFolder().string()) pattern.append(c == '%' ? 2 : 1, c);
    return pattern + "/slurm-%A_%a.out";
  }

  [[nodiscard]] std::vector<std::string> ask(const std::vector<std::string>& words) const {
    const fs::path answer = plan_.tasksFolder() / "slurm.out";
    int status = 0;
    try {
      status = ChildProcess(words, answer).wait();
    } catch (const std::system_error& error) {
      throw InputError("no-slurm", "--slurm", error.what(),
                       "Run this where Slurm's commands are, or leave --slurm out");
    }
    std::vector<std::string> lines;
    const std::string text = readText(answer);
    for (const std::string_view line : wordsOf(text, "\n")) lines.emplace_back(line);
    if (status != 0)
      throw InputError("slurm-refused", "--slurm", phrase("{} answered \"{}\"", words.front(), fmt::join(lines, " ")),
                       "Check the cluster, and the --sbatch options");
    return lines;
  }

  const BatchPlan& plan_;
  const std::vector<std::string>& options_;
  std::string clusters_;
  std::string name_;
};

/// Polls at growing intervals, to spare Slurm's controller, and tolerates a few failed queries while it is busy.
void awaitQueue(const Slurm& slurm, std::size_t tasks, Progress& progress) {
  constexpr int kMostSilences = 10;
  constexpr int kLongestPause = 300;  // Tenths of a second.
  for (int round = 0, silences = 0; tasks > 0; ++round) {
    for (int tenth = 0; tenth < std::min(5 + round, kLongestPause); ++tenth) {
      progress.throwIfCancelled();
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
    try {
      for (const std::size_t left = slurm.queued(); tasks > left; --tasks) progress.advance();
      silences = 0;
    } catch (const InputError& error) {
      logCause("Slurm gave no answer", error);
      if (++silences == kMostSilences) throw;
    }
  }
}

}  // namespace

void checkSlurm(const BatchPlan& plan, const std::vector<std::string>& options) {
  if (plan.folder().string().find('\\') != std::string::npos)
    throw InputError("slurm-path", plan.folder().string(), "Slurm cannot write to a path with a backslash",
                     "Choose another folder");
  const Slurm slurm(plan, options);
  if (const std::size_t count = slurm.queued(); count > 0)
    throw InputError("slurm-busy", plan.folder().string(),
                     phrase("Slurm still has {} of this folder", countOf(count, "task")),
                     phrase("Wait for them, or run {}", fmt::join(slurm.aboutOurs({"scancel"}), " ")));
}

void runOnSlurm(const Schedule& schedule, const std::vector<std::string>& options, Progress& progress) {
  Slurm slurm(schedule.plan, options);
  writeFile(schedule.plan.tasksFolder() / "task.sh", kJobScript);
  std::size_t tasks = 0;
  try {
    std::vector<std::string> before;
    for (const auto& [stage, numbers] : schedule.stages) {
      std::map<int, std::vector<int>> arrays;
      for (const int number : numbers) arrays[number / kArraySize].push_back(number);
      std::vector<std::string> ids;
      // A limit holds for one array, so the arrays share it out. Any that are left over wait their turn.
      const int lanes = std::min(static_cast<int>(arrays.size()), schedule.jobs.value_or(INT_MAX));
      for (const auto& [thousand, own] : arrays) {
        const int index = static_cast<int>(ids.size());
        const auto at_once =
            schedule.jobs ? std::optional((*schedule.jobs + lanes - 1 - index % lanes) / lanes) : std::nullopt;
        ids.push_back(slurm.submit(schedule, own, index < lanes ? before : std::vector{ids[index - lanes]}, at_once));
        tasks += own.size();
      }
      before = std::move(ids);
    }
  } catch (const InputError&) {
    if (tasks > 0) slurm.cancel();
    throw;
  }
  try {
    awaitQueue(slurm, tasks, progress);
  } catch (const Cancelled&) {
    slurm.cancel();
    throw;
  }
}

}  // namespace triptych::app
