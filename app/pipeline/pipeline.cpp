#include "app/pipeline/pipeline.h"

#include <chrono>
#include <utility>

#include <opencv2/core/utility.hpp>
#include <tbb/global_control.h>
#include <tbb/info.h>

#include "app/pipeline/flight_run.h"
#include "app/pipeline/group/group_navigation.h"
#include "app/pipeline/group/group_notes.h"
#include "app/pipeline/group/shared_mosaic.h"
#include "app/pipeline/run_memory.h"
#include "app/pipeline/smoothing/smoothing.h"
#include "app/results/group_results.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

using Runs = std::deque<FlightRun>;

class Stopwatch {
 public:
  /// The seconds since the last call.
  double lap() {
    const auto before = std::exchange(last_, std::chrono::steady_clock::now());
    return std::chrono::duration<double>(last_ - before).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

Runs readFlights(const Project& project, Progress& progress, const LiveListener& live) {
  progress.begin(project.isGroup() ? "Reading the flights" : "Reading the flight", 1);
  Runs runs;
  for (int i = 0; i < project.vehicleCount(); ++i) {
    try {
      runs.emplace_back(project.focusedOn(i), progress, i == project.focus ? live : LiveListener());
    } catch (const InputError& error) {
      if (!project.isGroup() || !error.place().starts_with("--")) throw;
      throw error.at(error.place() + ", for " + project.vehicles[i].name);
    }
  }
  if (project.isGroup()) checkGroup(runs);
  return runs;
}

std::string memoryKeyOf(const Runs& runs) {
  std::string key;
  for (const FlightRun& run : runs) key += RunMemory::keyOf(run.project(), run.flight());
  return key;
}

bool recall(const RunMemory& memory, const std::string& key, Runs& runs) {
  std::vector<FrameRepository*> repositories;
  for (FlightRun& run : runs) repositories.push_back(&run.repository());
  std::vector<RunMemory::Navigation> recalled = memory.recall(key, repositories);
  for (std::size_t i = 0; i < recalled.size(); ++i) {
    runs[i].results().solution = std::move(recalled[i].solution);
    runs[i].results().findings = std::move(recalled[i].findings);
  }
  return !recalled.empty();
}

void keep(RunMemory& memory, const std::string& key, Runs& runs) {
  std::vector<RunMemory::Navigation> navigations;
  for (FlightRun& run : runs) navigations.push_back({run.results().solution, run.results().findings});
  memory.keep(key, std::move(navigations));
}

std::vector<Results> resultsOf(Runs& runs) {
  std::vector<Results> all;
  for (FlightRun& run : runs) all.push_back(run.results());
  return all;
}

}  // namespace

std::vector<Results> runVehicles(const Project& project, Progress& progress, RunMemory* memory,
                                 const LiveListener& live) {
  Stopwatch stopwatch;
  Runs runs = readFlights(project, progress, live);
  const auto end = [&](const char* stage) {
    const double seconds = stopwatch.lap();
    for (FlightRun& run : runs) run.results().seconds.emplace_back(stage, seconds);
  };
  end("import");

  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism,
                                    project.settings.threads.value_or(tbb::info::default_concurrency()));
  cv::setNumThreads(0);  // The work is shared out by frame and by tile already.
  std::optional<OutputFolder> group_output;
  if (project.isGroup()) group_output.emplace(project.folder);
  for (FlightRun& run : runs) run.open();
  const fs::path& top = group_output ? group_output->staging() : runs.front().staging();

  const std::string key = memory != nullptr ? memoryKeyOf(runs) : "";
  const bool is_recalled = memory != nullptr && recall(*memory, key, runs);
  for (FlightRun& run : runs) {
    if (!is_recalled) run.job().library.surveyAll(progress);
  }
  end("features");

  if (!is_recalled) project.isGroup() ? navigateTogether(runs) : runs.front().solveAlone();
  end("navigation");
  if (!is_recalled) smoothFlights(runs);
  if (!is_recalled) std::ranges::for_each(runs, &FlightRun::conclude);
  if (!is_recalled && memory != nullptr) keep(*memory, key, runs);
  end("smoother");

  const std::optional<mosaic::MosaicFacts> shared = makeMosaics(runs, top / kMosaicFile);
  if (project.isGroup()) noteCooperation(runs);
  end("mosaic");

  progress.begin("Writing results", 1);
  for (FlightRun& run : runs) writeResults(run.staging(), run.results(), mosaicFileIn(run.staging(), top));
  std::vector<Results> all = resultsOf(runs);
  if (project.isGroup()) writeGroupResults(top, all, shared);
  writeFile(top / kProjectFile, toProjectText(project));
  progress.advance();
  for (FlightRun& run : runs) run.publish();
  if (group_output) group_output->publish(resultFiles());
  return all;
}

Results runProject(const Project& project, Progress& progress, RunMemory* memory, const LiveListener& live) {
  return std::move(runVehicles(project, progress, memory, live).at(project.focus));
}

}  // namespace triptych::app
