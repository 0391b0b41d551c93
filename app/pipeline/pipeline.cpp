#include "app/pipeline/pipeline.h"

#include <chrono>
#include <utility>

#include "app/pipeline/flight_run.h"
#include "app/pipeline/group/group_navigation.h"
#include "app/pipeline/group/group_notes.h"
#include "app/pipeline/group/shared_mosaic.h"
#include "app/pipeline/pieces/run_pieces.h"
#include "app/pipeline/smoothing/smoothing.h"
#include "app/project/job_resources.h"
#include "app/project/rival_edits.h"
#include "app/results/group_results.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

using Runs = std::deque<FlightRun>;

class Stopwatch {
 public:
  /// Notes the time since the last call in each run's results.
  void end(const char* stage, Runs& runs) {
    const auto before = std::exchange(last_, std::chrono::steady_clock::now());
    for (FlightRun& run : runs)
      run.results().seconds.emplace_back(stage, std::chrono::duration<double>(last_ - before).count());
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

Runs readFlights(const Project& project, Progress& progress, const LiveListener& live) {
  progress.begin(project.isGroup() ? "Reading the flights" : "Reading the flight", 1);
  refuseNewerProject(project.folder);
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

using Navigations = std::vector<RunMemory::Navigation>;

void adopt(Navigations navigations, Runs& runs) {
  for (std::size_t i = 0; i < navigations.size(); ++i) {
    runs[i].results().solution = std::move(navigations[i].solution);
    runs[i].results().findings = std::move(navigations[i].findings);
  }
}

/// Takes them only if the repositories still hold their matches.
bool recall(Navigations navigations, Runs& runs) {
  if (navigations.empty()) return false;
  for (std::size_t i = 0; i < navigations.size(); ++i) {
    const auto is_held = [&](const PairResult& pair) { return runs[i].repository().loadMatches(pair.key).has_value(); };
    if (!std::ranges::all_of(navigations[i].solution.pairs, is_held)) return false;
  }
  adopt(std::move(navigations), runs);
  return true;
}

/// Solves the flights, unless the memory or the pieces have them solved.
void navigate(Runs& runs, const std::string& key, RunMemory* memory, const RunPieces& pieces, Stopwatch& stopwatch) {
  for (FlightRun& run : runs) run.open();
  pieces.dropOthers();
  if ((memory != nullptr && recall(memory->recall(key), runs)) || recall(pieces.navigation(), runs)) {
    for (const char* stage : {"features", "navigation", "smoother"}) stopwatch.end(stage, runs);
    return;
  }
  const auto solve = [&] {
    stopwatch.end("features", runs);
    runs.size() > 1 ? navigateTogether(runs) : runs.front().solveAlone();
  };
  if (const Job& job = runs.front().job(); runs.size() == 1 && job.flight.hasImu()) {
    job.library.surveyAlongside(job.progress, solve);
  } else {
    for (FlightRun& run : runs) run.job().library.surveyAll(job.progress);
    solve();
  }
  stopwatch.end("navigation", runs);
  smoothFlights(runs);
  Navigations navigations;
  for (FlightRun& run : runs) {
    run.conclude();
    navigations.push_back({run.results().solution, run.results().findings});
  }
  if (memoryKeyOf(runs) == key) {  // Else an input has changed or gone meanwhile.
    pieces.keep(navigations);
    if (memory != nullptr) memory->keep(key, std::move(navigations));
  }
  stopwatch.end("smoother", runs);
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
  const WatchedFile project_file(project.folder / kProjectFile);
  Runs runs = readFlights(project, progress, live);
  stopwatch.end("import", runs);

  const JobResources resources(project.settings.threads);
  std::optional<OutputFolder> group_output;
  if (project.isGroup()) group_output.emplace(project.folder);
  const std::string key = memoryKeyOf(runs);
  const RunPieces pieces(project.folder, key);
  navigate(runs, key, memory, pieces, stopwatch);

  const fs::path& top = group_output ? group_output->staging() : runs.front().staging();
  const std::optional<mosaic::MosaicFacts> shared = makeMosaics(runs, pieces.mosaics(), top / kMosaicFile);
  if (project.isGroup()) noteCooperation(runs);
  stopwatch.end("mosaic", runs);

  progress.begin("Writing results", 1);
  if (const auto kept = keepIfChanged(project_file)) runs[project.focus].results().findings.warn(*kept);
  for (FlightRun& run : runs) writeResults(run.staging(), run.results(), mosaicFileIn(run.staging(), top));
  std::vector<Results> all = resultsOf(runs);
  if (project.isGroup()) writeGroupResults(top, all, shared);
  writeFile(top / kProjectFile, toProjectText(project));
  progress.advance();
  if (group_output) fs::remove(project.folder / kSummaryFile);  // It speaks for the vehicles' results too.
  for (FlightRun& run : runs) run.publish();
  if (group_output) group_output->publish(kSummaryFile, resultFiles());
  pieces.clear();
  return all;
}

void runPart(const Project& project, const JobPart& part, Progress& progress) {
  using enum JobPart::Stage;
  Runs runs = readFlights(project, progress, {});
  const JobResources resources(project.settings.threads);
  const std::string key = memoryKeyOf(runs);
  const RunPieces pieces(project.folder, key);
  if (part.stage == kFeatures) {
    for (FlightRun& run : runs) run.join().library.surveyAll(progress, part.share);
  } else if (part.stage == kNavigation) {
    Stopwatch unread;
    navigate(runs, key, nullptr, pieces, unread);
    prepareMosaics(runs, pieces.mosaics(), std::nullopt);
  } else if (part.stage == kTiles) {
    Navigations navigations = pieces.navigation();
    if (navigations.empty())
      throw InputError(project.folder.string(), "it holds no navigation of these inputs and settings",
                       "Run with --part navigation first");
    adopt(std::move(navigations), runs);
    for (FlightRun& run : runs) run.join(mosaic::FrameLibrary::Depth::kCheckOnly);
    prepareMosaics(runs, pieces.mosaics(), part.share);
  }
}

Results runProject(const Project& project, Progress& progress, RunMemory* memory, const LiveListener& live) {
  return std::move(runVehicles(project, progress, memory, live).at(project.focus));
}

}  // namespace triptych::app
