#include "app/pipeline/flight_run.h"

#include <utility>

#include <fmt/core.h>

#include "app/import/import.h"
#include "app/import/imu_checks.h"
#include "app/log/log.h"
#include "app/pipeline/fix_notes.h"
#include "app/pipeline/inertial/inertial_run.h"
#include "app/pipeline/inertial/start_choice.h"
#include "app/pipeline/live/live_feed.h"
#include "app/pipeline/photos/photo_run.h"
#include "app/pipeline/refinement_notes.h"
#include "app/pipeline/stage_log.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

void noteLimits(const Job& job, const Solution& solution) {
  if (!solution.world.isOnEarth())
    job.findings.warn(
        "not-on-earth",
        "The flight has no place on Earth, so the result is in a local frame. It starts at latitude 0, longitude 0 and "
        "height 0, and north is arbitrary.");
  for (int frame = 0; frame < std::ssize(solution.frames); ++frame) {
    const auto mask = job.library.mask(frame);
    if (!mask) continue;
    job.findings.assume(
        "frames-masked",
        phrase("{:.1f}% of each frame is black border or never moves, and is masked. To keep it, see --no-mask.",
               100 * mask->hiddenShare()));
    break;
  }
  std::vector<std::string> unmatched;
  for (const FrameResult& frame : solution.frames) {
    if (frame.status == FrameStatus::kNavigationOnly) unmatched.push_back(frame.name);
  }
  if (job.plan.followsFrames() && job.plan.scan_method != nav::ScanMethod::kTwoView && !unmatched.empty()) {
    job.findings.warn("frames-unmatched", phrase("Placed by navigation alone, for want of matches: {} ({}).",
                                                 countOf(unmatched.size(), "frame"), listOf(unmatched)));
  }
}

Solution recordedAlone(const Job& job) {
  Solution solution;
  for (const nav::GnssFix& fix : job.flight.fixes) {
    if (!job.plan.isDenied(fix.t))
      solution.best.push_back(
          {.t = fix.t,
           .position = fix.position,
           .position_covariance = Vector3d(fix.sigma_h_m, fix.sigma_h_m, fix.sigma_v_m).cwiseAbs2().asDiagonal()});
  }
  if (solution.best.empty())
    throw InputError("nothing-to-solve", job.flight.source.string(), "it has no images, IMU or positions to use",
                     "Give the video that it goes with");
  solution.world = nav::WorldFrame(solution.best.front().position);
  job.findings.warn("recorded-track-only",
                    "There are no images and no IMU, so the track is only the recorded positions.");
  return solution;
}

}  // namespace

FlightRun::FlightRun(Project project, Progress& progress, LiveListener live)
    : project_(std::move(project)),
      progress_(progress),
      flight_(untilImpact(importFlight(project_, &progress))),
      results_{.name = project_.isGroup() ? project_.vehicles[project_.focus].name : flight_.name,
               .findings = flight_.findings,
               .settings = describeSettings(project_)},
      plan_(makePlan(flight_, project_, results_.findings)) {
  results_.aids = nameOf(plan_.aids);
  logImport(flight_);
  logPlan(flight_, project_, plan_);
  if (live) live_.emplace(flight_, std::move(live));
}

void FlightRun::open(const fs::path& staging) {
  staging_ = project_.isGroup() ? staging / results_.name : staging;
  for (const fs::path& folder : {staging_, project_.resultsFolder()}) fs::create_directories(folder);
  repository_.emplace(project_.resultsFolder(), results_.findings);
  feature_pieces_.moveTo(*repository_);
  makeJob(*repository_, mosaic::FrameLibrary::Depth::kFindFeatures);
}

const Job& FlightRun::join(mosaic::FrameLibrary::Depth most) {
  makeJob(feature_pieces_, most);
  return job();
}

void FlightRun::makeJob(mosaic::FrameStore& store, mosaic::FrameLibrary::Depth most) {
  std::vector<fs::path> files;
  files.reserve(flight_.frames.size());
  for (const Frame& frame : flight_.frames) files.push_back(frame.file);
  const bool matches = plan_.usesImages() || !restToConfirm(flight_).empty();
  library_.emplace(files, matches ? most : mosaic::FrameLibrary::Depth::kCheckOnly, store, plan_.edits.points,
                   plan_.library);
  job_.emplace(Job{flight_, plan_, *library_, progress_, results_.findings, live_ ? &*live_ : nullptr});
}

std::vector<FrameResult> FlightRun::surveyFrames(Findings& findings) const {
  const Job& job = this->job();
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
    result.is_deep = facts.is_deep;
    result.note = facts.fault;
    if (result.note.empty() && (facts.width != camera.width || facts.height != camera.height))
      result.note = fmt::format("it is {} by {}, and the calibration {} by {}", facts.width, facts.height, camera.width,
                                camera.height);
    if (result.note.empty()) continue;
    result.status = FrameStatus::kRejected;
    faults.push_back(frame.name + " (" + result.note + ")");
  }
  if (!faults.empty() && faults.size() == frames.size()) {
    throw InputError("no-usable-frames", frames.front().file.string(),
                     phrase("{}, and no other frame can be used either", frames.front().note),
                     "Restore the images, or correct their paths or the camera's size");
  }
  if (!faults.empty()) findings.warn("frames-left-out", phrase("Left out {}.", listOf(faults)));
  return frames;
}

void FlightRun::take(Navigated navigated) {
  navigated_ = std::move(navigated);
  Solution& solution = navigated_.solution;
  std::ranges::copy(plan_.edits.records, std::back_inserter(solution.updates));
  std::ranges::stable_sort(solution.updates, {}, &nav::UpdateRecord::t);
  results_.solution = solution;
}

void FlightRun::solveAlone() {
  if (!flight_.hasImu() && flight_.frames.empty()) return take({recordedAlone(job())});
  take(flight_.hasImu() ? InertialRun(job(), surveyFrames()).flyAlone()
                        : Navigated{solveWithoutImu(job(), surveyFrames())});
}

void FlightRun::conclude() {
  navigated_ = {};
  noteLimits(job(), results_.solution);
  noteFixes(job(), results_.solution);
  noteRefinement(job(), results_.solution);
  showLive(job(), results_.solution);
}

void FlightRun::stage(const fs::path& top) {
  writeResults(staging_, results_, mosaicFileIn(staging_, top));
  FrameRepository::stageScene(staging_ / kSceneFile, project_.resultsFolder(), results_.solution);
}

void FlightRun::keepScene() {
  try {
    repository().saveScene(results_.solution);
    fs::remove(project_.resultsFolder() / kSceneFile);
  } catch (const Error& error) {
    logCause("The frames' poses stay in a file of their own", error);
  }
}

}  // namespace triptych::app
