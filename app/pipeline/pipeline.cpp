#include "app/pipeline/pipeline.h"

#include <chrono>
#include <utility>

#include "app/files/file_digest.h"
#include "app/pipeline/flight_run.h"
#include "app/pipeline/folder/project_log.h"
#include "app/pipeline/folder/run_claim.h"
#include "app/pipeline/group/group_navigation.h"
#include "app/pipeline/group/group_notes.h"
#include "app/pipeline/group/shared_mosaic.h"
#include "app/pipeline/pieces/run_pieces.h"
#include "app/pipeline/smoothing/smoothing.h"
#include "app/pipeline/stage_log.h"
#include "app/project/job_resources.h"
#include "app/project/rival_edits.h"
#include "app/results/group_results.h"
#include "app/results/private_paths.h"
#include "nav/job/codes.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

using Runs = std::deque<FlightRun>;

class Stopwatch {
 public:
  /// Notes the time since the last call in each run's results.
  void end(const char* stage, Runs& runs) {
    const auto before = std::exchange(last_, std::chrono::steady_clock::now());
    const double seconds = std::chrono::duration<double>(last_ - before).count();
    for (FlightRun& run : runs) run.results().seconds.emplace_back(stage, seconds);
    logStep(phrase("The stage \"{}\" took {:.2f} s.", stage, seconds));
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

/// A project's flights, read, and its right to its folder.
struct Reading {
  Runs runs;
  ProjectInputs inputs;
  Tenancy tenancy = Tenancy::kFree;
  Claim claim;
  std::string key;  ///< Of its navigation.
};

/// The claim is checked before anything is read, and again once all inputs are known.
Reading readFlights(const Project& project, Progress& progress, const RunOptions& options) {
  progress.begin(project.isGroup() ? "Reading the flights" : "Reading the flight", 1);
  refuseNewerProject(project.folder);
  toProjectText(project);  // It refuses what could not be stored at the end.
  Reading reading{.tenancy = tenancyOf(project, progress)};
  checkClaim(claimOf(project, reading.tenancy, {}, options.overwrites));
  for (int i = 0; i < project.vehicleCount(); ++i) {
    const Project own = project.focusedOn(i);
    try {
      reading.inputs.gather(own, progress, [&] {
        reading.runs.emplace_back(own, progress, i == project.focus ? options.live : LiveListener());
      });
    } catch (const InputError& error) {
      if (!project.isGroup() || !error.place().starts_with("--")) throw;
      throw error.at(error.place() + ", for " + project.vehicles[i].name);
    }
  }
  if (project.isGroup()) checkGroup(reading.runs);
  reading.claim = claimOf(project, reading.tenancy, reading.inputs, options.overwrites);
  checkClaim(reading.claim);
  reading.key = RunMemory::keyOf(project, reading.inputs.contents());
  logStep(
      phrase("Import: the inputs are {}, known by their content.", countOf(reading.inputs.contents().size(), "file")));
  return reading;
}

/// Of the flight itself, if the folder's results were made from another. Call it before any features are found.
Findings doubtsAboutFlight(const Project& project, Reading& reading) {
  Findings doubts;
  if (reading.tenancy == Tenancy::kOwnButChanged)
    doubts.warn(kFlightDiffers,
                "The project has been moved, and some of its flight's files differ from those of its earlier results. "
                "Check that this is the flight you mean.");
  if (loadRecord(project.folder, Writer::kRun) || reading.tenancy != Tenancy::kOwn) return doubts;
  // Format 1 kept no record of its inputs, but its features tell which images it saw.
  for (FlightRun& run : reading.runs) {
    const std::set<std::string> seen = run.repository().imageDigests();
    const auto is_seen = [&](const Frame& frame) { return seen.contains(digestOfFile(frame.file)); };
    if (!seen.empty() && hasResults(run.project().resultsFolder()) &&
        std::ranges::none_of(run.flight().frames, is_seen))
      doubts.warn(kFlightDiffers, run.flight().name,
                  "none of its frames is among those of the earlier results. If the project has been moved, check that "
                  "this is the flight you mean.");
  }
  return doubts;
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
void navigate(Reading& reading, RunMemory* memory, const RunPieces& pieces, Stopwatch& stopwatch) {
  Runs& runs = reading.runs;
  const std::string& key = reading.key;
  pieces.dropOthers();
  if ((memory != nullptr && recall(memory->recall(key), runs)) || recall(pieces.navigation(), runs)) {
    logStep("Navigation: an earlier one is taken up, as the inputs and the settings that bear on it are the same.");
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
  for (FlightRun& run : runs) logNavigation(run.results());
  stopwatch.end("navigation", runs);
  smoothFlights(runs);
  Navigations navigations;
  for (FlightRun& run : runs) {
    run.conclude();
    logRefinement(run.results());
    navigations.push_back({run.results().solution, run.results().findings});
  }
  if (reading.inputs.areUnchanged(runs.front().job().progress)) {
    pieces.keep(navigations);
    if (memory != nullptr) memory->keep(key, std::move(navigations));
  }
  stopwatch.end("smoother", runs);
}

/// Returns what it has written.
std::vector<Results> stageResults(const Project& project, Reading& reading, const fs::path& top,
                                  const std::optional<mosaic::MosaicFacts>& shared) {
  std::vector<fs::path> roots = project.namedFiles();
  roots.push_back(project.folder);
  const PathShortener shortener(roots, reading.inputs.guardedFiles(project));
  std::vector<Results> all;
  for (FlightRun& run : reading.runs) {
    logMosaic(run.plan(), run.results());
    logFindings(run.results().findings);
    shortener.applyTo(run.results());
    run.stage(top);
    all.push_back(run.results());
  }
  if (project.isGroup()) writeGroupResults(top, all, shared);
  writeFile(top / kProjectFile, toProjectText(project));
  return all;
}

std::vector<Results> runLogged(const Project& project, Progress& progress, const RunOptions& options, ProjectLog& log) {
  Stopwatch stopwatch;
  const WatchedFile project_file(project.folder / kProjectFile);
  Reading reading = readFlights(project, progress, options);
  Runs& runs = reading.runs;
  stopwatch.end("import", runs);

  const JobResources resources(project.settings.threads);
  const OutputFolder output(reading.claim);
  log.moveInto(project.folder);
  for (FlightRun& run : runs) run.open(output.staging());
  Findings of_folder = doubtsAboutFlight(project, reading);
  const RunPieces pieces(project.folder, reading.key);
  navigate(reading, options.memory, pieces, stopwatch);

  const std::optional<mosaic::MosaicFacts> shared = makeMosaics(runs, pieces.mosaics(), output.staging() / kMosaicFile);
  if (project.isGroup()) noteCooperation(runs);
  stopwatch.end("mosaic", runs);

  progress.begin("Writing results", 1);
  std::vector<Results> all = stageResults(project, reading, output.staging(), shared);
  progress.advance();
  for (const auto& kept :
       {keepIfChanged(project_file), options.continues_folder ? std::nullopt : keepIfEdited(project)}) {
    if (kept) of_folder.warn(kRivalEditsKept, *kept);
  }
  const std::vector<std::string> removed =
      output.publish(Writer::kRun, recordOf(project, reading.inputs), kSummaryFile);
  for (FlightRun& run : runs) run.keepScene();
  pieces.clear();
  if (!removed.empty()) of_folder.warnings.push_back(removalOf(removed));
  logFindings(of_folder);
  all[project.focus].findings.add(of_folder);
  return all;
}

}  // namespace

std::vector<Results> runVehicles(const Project& project, Progress& progress, const RunOptions& options) {
  ProjectLog log;
  try {
    return runLogged(project, progress, options, log);
  } catch (const std::exception& error) {
    logCause("The run ends", error);
    throw;
  }
}

void runPart(const Project& project, const JobPart& part, Progress& progress, const RunOptions& options) {
  using enum JobPart::Stage;
  Reading reading = readFlights(project, progress, options);
  Runs& runs = reading.runs;
  const JobResources resources(project.settings.threads);
  const RunPieces pieces(project.folder, reading.key);
  if (part.stage == kFeatures) {
    for (FlightRun& run : runs) run.join().library.surveyAll(progress, part.share);
  } else if (part.stage == kNavigation) {
    Stopwatch unread;
    const OutputFolder output(reading.claim);
    for (FlightRun& run : runs) run.open(output.staging());
    navigate(reading, nullptr, pieces, unread);
    prepareMosaics(runs, pieces.mosaics(), std::nullopt);
  } else if (part.stage == kTiles) {
    Navigations navigations = pieces.navigation();
    if (navigations.empty())
      throw InputError(kNoNavigation, project.folder.string(), "it holds no navigation of these inputs and settings",
                       "Run with --part navigation first");
    adopt(std::move(navigations), runs);
    for (FlightRun& run : runs) run.join(mosaic::FrameLibrary::Depth::kCheckOnly);
    prepareMosaics(runs, pieces.mosaics(), part.share);
  }
}

Results runProject(const Project& project, Progress& progress, const RunOptions& options) {
  return std::move(runVehicles(project, progress, options).at(project.focus));
}

}  // namespace triptych::app
