#include "app/pipeline/pipeline.h"

#include <chrono>

#include "app/log/log.h"
#include "app/pipeline/stages/stages.h"

namespace triptych::app {
namespace {

void noteTime(const Stage& stage, double seconds, Work& work) {
  logStep(phrase("The stage \"{}\" took {:.2f} s.", stage.name, seconds));
  if (stage.timed_as == nullptr) return;
  for (FlightRun& run : work.runs) {
    auto& times = run.results().seconds;
    if (times.empty() || times.back().first != stage.timed_as) times.emplace_back(stage.timed_as, 0);
    times.back().second += seconds;
  }
}

void runStages(Work& work) {
  const std::span<const Stage> stages = stagesOfRun();
  bool is_resumed = false;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    const Stage& stage = stages[i];
    const auto start = std::chrono::steady_clock::now();
    if (stage.isNavigation() && !stages[i - 1].isNavigation()) is_resumed = resumeNavigation(work);
    const bool is_wanted = !work.part || std::ranges::count(stage.parts, work.part->stage) > 0;
    if (is_wanted && !(stage.isNavigation() && is_resumed)) {
      stage.run(work);
      if (stage.isNavigation() && !stages[i + 1].isNavigation()) checkpointNavigation(work);
    }
    if (is_wanted)
      noteTime(stage, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(), work);
  }
}

}  // namespace

std::vector<Results> runVehicles(const Project& project, Progress& progress, const RunOptions& options) {
  ProjectLog log;
  try {
    Work work{project, progress, options, std::nullopt, &log};
    runStages(work);
    return std::move(work.results);
  } catch (const std::exception& error) {
    logCause("The run ends", error);
    throw;
  }
}

void runPart(const Project& project, const JobPart& part, Progress& progress, const RunOptions& options) {
  Work work{project, progress, options, part};
  runStages(work);
}

Results runProject(const Project& project, Progress& progress, const RunOptions& options) {
  return std::move(runVehicles(project, progress, options).at(project.focus));
}

}  // namespace triptych::app
