#include "app/pipeline/pipeline.h"

#include <chrono>

#include <fmt/core.h>
#include <opencv2/core/utility.hpp>
#include <tbb/global_control.h>
#include <tbb/info.h>

#include "app/import/import.h"
#include "app/pipeline/fix_notes.h"
#include "app/pipeline/ground.h"
#include "app/pipeline/inertial/inertial_run.h"
#include "app/pipeline/inertial/start_choice.h"
#include "app/pipeline/photos/photo_run.h"
#include "app/pipeline/run_memory.h"
#include "app/project/frame_repository.h"
#include "app/project/output_folder.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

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

mosaic::FrameLibrary openLibrary(const Flight& flight, const Plan& plan, FrameRepository& repository) {
  using Depth = mosaic::FrameLibrary::Depth;
  std::vector<fs::path> files;
  files.reserve(flight.frames.size());
  for (const Frame& frame : flight.frames) files.push_back(frame.file);
  const bool matches = plan.usesImages() || !restToConfirm(flight).empty();
  return {files, matches ? Depth::kFindFeatures : Depth::kCheckOnly, repository, plan.edits.points};
}

/// A result for each frame, rejected already if its image cannot be used.
std::vector<FrameResult> surveyFrames(const Job& job) {
  std::vector<FrameResult> frames;
  std::vector<std::string> faults;
  for (const Frame& frame : job.flight.frames) {
    const int number = static_cast<int>(frames.size());
    const nav::Camera& camera = job.flight.cameraOf(number);
    FrameResult& result = frames.emplace_back(FrameResult{frame.name, frame.file, frame.t, camera});
    if (job.plan.edits.frames_off.contains(number)) {
      result.status = FrameStatus::kRejected;
      result.note = kSwitchedOff;
      continue;
    }
    const mosaic::FrameFacts& facts = job.library.facts(number);
    result.note = facts.fault;
    if (result.note.empty() && (facts.width != camera.width || facts.height != camera.height))
      result.note = fmt::format("it is {} by {}, and the calibration {} by {}", facts.width, facts.height, camera.width,
                                camera.height);
    if (result.note.empty()) continue;
    result.status = FrameStatus::kRejected;
    faults.push_back(frame.name + " (" + result.note + ")");
  }
  if (!faults.empty() && faults.size() == frames.size()) {
    throw InputError(frames.front().file.string(), frames.front().note + ", and no other frame can be used either",
                     "Restore the images, or correct their paths or the camera's size");
  }
  if (!faults.empty()) job.findings.warn("Left out " + listOf(faults) + ".");
  return frames;
}

void noteLimits(const Job& job, const Solution& solution) {
  if (!solution.world.isOnEarth())
    job.findings.warn(
        "The flight has no place on Earth. It starts at latitude 0, longitude 0 and height 0, and north is arbitrary.");
  std::vector<std::string> unmatched;
  for (const FrameResult& frame : solution.frames) {
    if (frame.status == FrameStatus::kNavigationOnly) unmatched.push_back(frame.name);
  }
  if (job.plan.followsFrames() && job.plan.scan_method != nav::ScanMethod::kTwoView && !unmatched.empty()) {
    job.findings.warn(fmt::format("Placed by navigation alone, for want of matches: {} ({}).",
                                  countOf(unmatched.size(), "frame"), listOf(unmatched)));
  }
}

Solution navigate(const Job& job) {
  Solution solution = (job.flight.hasImu() ? solveWithImu : solveWithoutImu)(job, surveyFrames(job));
  std::ranges::copy(job.plan.edits.records, std::back_inserter(solution.updates));
  std::ranges::stable_sort(solution.updates, {}, &nav::UpdateRecord::t);
  noteLimits(job, solution);
  noteFixes(job, solution);
  return solution;
}

void makeMosaic(const Job& job, const fs::path& file, Results& results) {
  const std::optional<Ground> ground = chooseGround(job, results.solution);
  if (!ground) return;
  results.ground = ground->description;
  const std::vector<mosaic::PlacedFrame> placed = layOnGround(job, *ground, results.solution);
  if (job.plan.mosaic && !placed.empty())
    results.mosaic = mosaic::writeGlobalMosaic(file, results.solution.world, *ground->surface, placed, *job.plan.mosaic,
                                               job.progress);
}

}  // namespace

Results runProject(const Project& project, Progress& progress, RunMemory* memory, const LiveListener& live) {
  Stopwatch stopwatch;
  progress.begin("Reading the flight", 1);
  const Flight flight = importFlight(project.input, project.settings);
  Results results{.name = flight.name, .findings = flight.findings, .settings = describeSettings(project)};
  const Plan plan = makePlan(flight, project.settings, results.findings);
  results.aids = nameOf(plan.aids);
  results.seconds.emplace_back("import", stopwatch.lap());

  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism,
                                    project.settings.threads.value_or(tbb::info::default_concurrency()));
  cv::setNumThreads(0);  // The work is shared out by frame and by tile already.
  const OutputFolder output(project.folder);
  FrameRepository repository(project.folder, results.findings);
  const mosaic::FrameLibrary library = openLibrary(flight, plan, repository);
  const std::string key = memory != nullptr ? RunMemory::keyOf(project, flight) : "";
  auto recalled = memory != nullptr ? memory->recall(key, repository) : std::nullopt;
  if (!recalled) library.surveyAll(progress);
  results.seconds.emplace_back("features", stopwatch.lap());

  const Job job{flight, plan, library, progress, results.findings, live};
  if (recalled) {
    results.solution = std::move(recalled->solution);
    results.findings = std::move(recalled->findings);
  } else {
    results.solution = navigate(job);
    if (memory != nullptr) memory->keep(key, {results.solution, results.findings});
  }
  results.seconds.emplace_back("navigation", stopwatch.lap());

  makeMosaic(job, output.staging() / kMosaicFile, results);
  results.seconds.emplace_back("mosaic", stopwatch.lap());

  progress.begin("Writing results", 1);
  writeResults(output.staging(), results);
  writeFile(output.staging() / kProjectFile, toProjectText(project));
  progress.advance();
  repository.saveScene(results.solution);
  output.publish(resultFiles());
  return results;
}

}  // namespace triptych::app
