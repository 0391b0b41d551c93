#include "app/pipeline/flight/flight_run.h"

#include <utility>

#include <fmt/core.h>

#include "app/geolocation/marked_pictures.h"
#include "app/import/calibration/calibration.h"
#include "app/import/import.h"
#include "app/import/tables/imu_checks.h"
#include "app/log/log.h"
#include "app/pipeline/block/start_on_map.h"
#include "app/pipeline/inertial/camera_on_imu.h"
#include "app/pipeline/inertial/inertial_run.h"
#include "app/pipeline/inertial/start_choice.h"
#include "app/pipeline/job/fix_notes.h"
#include "app/pipeline/job/refinement_notes.h"
#include "app/pipeline/job/stage_log.h"
#include "app/pipeline/rig/followers.h"
#include "app/pipeline/surface/live_ground.h"
#include "nav/job/codes.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

void noteLimits(const Job& job, const Solution& solution) {
  if (!solution.world.isOnEarth())
    job.findings.warn(
        "not-on-earth",
        "The flight has no place on Earth, so the result is in a local frame. It starts at latitude 0, longitude 0 and "
        "height 0, and north is arbitrary.");
  std::size_t masked = 0;
  double most_hidden = 0;
  for (int frame = 0; frame < std::ssize(solution.frames); ++frame) {
    const auto mask = job.library.foundMask(frame);
    masked += mask ? 1 : 0;
    most_hidden = std::max(most_hidden, mask ? mask->hiddenShare() : 0);
  }
  if (masked > 0)
    job.findings.assume(
        "frames-masked",
        phrase("Up to {:.1f}% of {} is black border or never moves, and is masked. To keep it, see --no-mask.",
               100 * most_hidden,
               masked == solution.frames.size() ? "each frame" : "each of " + countOf(masked, "frame")));
  std::vector<std::string> unmatched;
  for (const FrameResult& frame : solution.frames) {
    if (frame.status == FrameStatus::kNavigationOnly) unmatched.push_back(frame.name);
  }
  if (job.plan.followsFrames() && job.plan.scan_method != nav::ScanMethod::kTwoView && !unmatched.empty()) {
    job.findings.warn("frames-unmatched", phrase("Placed by navigation alone, for want of matches: {} ({}).",
                                                 countOf(unmatched.size(), "frame"), listOf(unmatched)));
  }
}

/// Whether the filter accepted updates for most well-matched frames, which shows that camera and IMU move together.
bool framesFollowImu(const Solution& solution) {
  constexpr double kLeastShare = 0.8;
  constexpr int kWellMatched = 20;
  std::set<int> matched;
  for (const PairResult& pair : solution.pairs) {
    if (pair.inliers >= kWellMatched) matched.insert(std::max(pair.first, pair.second));
  }
  const auto used = std::ranges::count_if(solution.updates, [](const nav::UpdateRecord& update) {
    return update.accepted && (update.kind == Aid::kSequential || update.kind == Aid::kMosaic);
  });
  return used > 0 && static_cast<double>(used) >= kLeastShare * static_cast<double>(matched.size());
}

/// With no place on Earth, nothing but the IMU has given the flight its size. Its start is the origin.
void considerScaleErrors(const nav::ImuModel& imu, Solution& solution) {
  for (nav::Trajectory* track : {&solution.filtered, &solution.best}) {
    for (nav::TrajectoryPoint& point : *track)
      point.position_covariance.diagonal().array() +=
          nav::scaleErrorVariance(imu, solution.world.toWorld(point.position));
  }
  for (FrameResult& frame : solution.frames) {
    if (frame.world_from_camera)
      frame.covariance.diagonal().segment<3>(nav::kPosition).array() +=
          nav::scaleErrorVariance(imu, frame.world_from_camera->position);
  }
}

/// Where another geoid stands in for the control's own, all heights share their difference.
void considerControlDatum(const Job& job, Solution& solution) {
  double sigma_m = 0;
  for (const SurveyedPoint& point : job.plan.ground_points)
    sigma_m = std::max(sigma_m, point.is_check ? 0 : point.datum_sigma_m);
  for (nav::TrajectoryPoint& point : solution.best) point.position_covariance(2, 2) += square(sigma_m);
  for (FrameResult& frame : solution.frames)
    frame.covariance(nav::kPosition + 2, nav::kPosition + 2) += square(sigma_m);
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
  planned_ = results_.findings;
  clock_ = flight_.clock();
  logImport(flight_);
  logPlan(flight_, project_, plan_);
  if (live) live_.emplace(flight_, std::move(live));
}

void FlightRun::open(const fs::path& staging) {
  staging_ = project_.isGroup() ? staging / results_.name : staging;
  for (const fs::path& folder : {staging_, project_.resultsFolder()}) fs::create_directories(folder);
  repository_.emplace(project_.resultsFolder(), results_.findings);
  feature_checkpoints_.moveTo(*repository_);
  makeJob(*repository_, mosaic::FrameLibrary::Depth::kFindFeatures);
}

const Job& FlightRun::join(mosaic::FrameLibrary::Depth most) {
  makeJob(feature_checkpoints_, most);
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

std::vector<FrameResult> FlightRun::inspectFrames(Findings& findings) const {
  const Job& job = this->job();
  std::vector<FrameResult> frames;
  std::vector<std::string> faults;
  std::map<std::string, std::string> names;  // By content.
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
    result.samples = facts.samples;
    result.note = facts.fault;
    if (result.note.empty() && (facts.width != camera.width || facts.height != camera.height))
      result.note = fmt::format("it is {} by {}, and the calibration {} by {}", facts.width, facts.height, camera.width,
                                camera.height);
    // A frozen frame matches its twin perfectly, and shows nothing of where it was taken. An IMU can tell that itself.
    if (const auto [first, is_new] = names.emplace(facts.content_key, frame.name);
        result.note.empty() && !is_new && !job.flight.hasImu() && !frame.is_follower)
      result.note = "it is identical to " + first->second;
    if (frame.is_follower) result.status = FrameStatus::kRejected;  // Until `placeFollowers`.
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
  // The smoother needs neither, and hours of them are large.
  solution.best = nav::Trajectory();
  solution.inertial = nav::Trajectory();
}

void FlightRun::calibrate() {
  if (!flight_.hasImu() || !plan_.usesImages() || std::ranges::all_of(flight_.lenses, &nav::Lens::isCalibrated)) return;
  Findings told_later;
  calibrateFromImages(job(), inspectFrames(told_later), flight_);
  planned_ = results_.findings;
}

void FlightRun::findStart() {
  if (!flight_.hasImu() || flight_.initial || !plan_.uses(Aid::kBasemap) ||
      std::ranges::count_if(flight_.fixes, [&](const nav::GnssFix& fix) { return !plan_.isDenied(fix.t); }) >= 2)
    return;
  Findings told_later;
  flight_.initial = findStartOnMap(job(), inspectFrames(told_later));
  if (flight_.initial) {
    plan_.start.reset();
    noteGuessedHeights(job());
  }
  planned_ = results_.findings;
}

void FlightRun::filterAlone() {
  if (!flight_.hasImu() && flight_.frames.empty()) return take({recordedAlone(job())});
  if (!flight_.hasImu()) return;
  const Findings before = results_.findings;
  const bool may_fall_back = flight_.imu_is_optional && plan_.followsFrames();
  if (may_fall_back && before.has(kFramesStabilised)) return leaveImuOut();
  try {
    Navigated navigated = InertialRun(job(), inspectFrames()).flyAlone();
    if (!may_fall_back || framesFollowImu(navigated.solution)) return take(std::move(navigated));
  } catch (const InputError& error) {
    if (!flight_.imu_is_optional) throw;
    logCause("The IMU is left out", error);
  }
  results_.findings = before;
  leaveImuOut();
}

void FlightRun::leaveImuOut() {
  Findings& findings = results_.findings;
  for (const Code code : {Code("lens-found"), Code("mount-found"), Code("mount-assumed"), Code("starts-at-first-fix"),
                          Code("imu-errors-assumed"), Code("imu-axes-found")})
    findings.drop(code);
  findings.warn(
      "imu-left-out",
      "The frames do not move as the IMU does, so it is left out, and the log only places them. The camera may be on a "
      "gimbal that the log does not record. If it is fixed, give its lens and mount with --camera.");
  std::vector<nav::MountCorrection> undone;
  for (const nav::Mount& mount : flight_.mounts)
    undone.push_back({-mount.corrected.boresight, -mount.corrected.time_offset_s});
  correctMounts(undone, flight_);
  for (nav::Lens& lens : flight_.lenses) lens.camera = lens.prior;
  flight_.imu_samples.clear();
  Findings told_already;
  plan_ = makePlan(flight_, project_, told_already);
  results_.aids = nameOf(plan_.aids);
}

bool FlightRun::restrain(Restraint restraint, const std::string& reason) {
  if (restraint == Restraint::kLens) {
    const auto isStated = [](const nav::Lens& lens) {
      return !lens.isCalibrated() && lens.focal_sigma_share < nav::kUnknownFocalSigma;
    };
    if (!plan_.calibrates || (flight_.hasImu() ? !plan_.smooths : std::ranges::none_of(flight_.lenses, isStated)))
      return false;
    plan_.calibrates = false;
    results_.findings = planned_;
    results_.findings.warn(
        "lens-held",
        phrase("The calibration is held as it was stated, since the solution that refined it failed. {}", reason));
    return true;
  }
  const auto isPosed = [](const Frame& frame) { return frame.telemetry.position && frame.telemetry.hasAttitude(); };
  if (!plan_.ground_points.empty() || !(flight_.hasImu() || std::ranges::all_of(flight_.frames, isPosed))) return false;
  plan_.aids = {Aid::kGnss};
  plan_.terrain_method.reset();
  plan_.scan_method.reset();
  plan_.triplets.clear();
  results_.aids = nameOf(plan_.aids);
  results_.findings = planned_;
  results_.findings.warn(
      "images-left-out",
      phrase("The frames are placed by their telemetry alone, since the solution from their matches failed a check. {}",
             reason));
  return true;
}

void FlightRun::conclude() {
  navigated_ = {};
  considerControlDatum(job(), results_.solution);
  placeFollowers(job(), results_.solution);
  if (flight_.hasImu() && !results_.solution.world.isOnEarth()) considerScaleErrors(flight_.imu, results_.solution);
  noteLimits(job(), results_.solution);
  noteFixes(job(), results_.solution);
  noteRefinement(job(), results_.solution, std::ranges::all_of(results_.solution.refinement.checks, &Check::passed));
  showLive(job(), results_.solution);
}

void FlightRun::stage(const fs::path& top) {
  results_.solution.clock = clock_;
  writeResults(staging_, results_, mosaicFileIn(staging_, top));
  if (const std::vector<Annotation> marks = parseSettings(project_.settings).annotations; !marks.empty())
    writeFile(staging_ / kReportFile, withMarks(readBytes(staging_ / kReportFile),
                                                marksSection({flight_, results_.solution, plan_.terrain}, marks)));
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
