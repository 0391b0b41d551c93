#include "app/pipeline/inertial/inertial_run.h"

#include <fmt/core.h>

#include "app/pipeline/inertial/gimbal_watch.h"
#include "app/pipeline/inertial/live_feed.h"
#include "app/pipeline/inertial/matched_points.h"
#include "app/pipeline/inertial/start_choice.h"
#include "app/pipeline/job/fix_notes.h"
#include "app/pipeline/matching/frame_basemap.h"
#include "app/pipeline/matching/shared_features.h"
#include "app/pipeline/matching/triplet_checks.h"
#include "app/settings/options.h"
#include "nav/geometry/statistics.h"
#include "nav/navigator/image_aids.h"

namespace triptych::app {
namespace {

/// Advances in strides, so that a long stretch with no frames still reports progress and can be cancelled. Strides end
/// on samples, so they leave the result as it would be without them.
class Pacer {
 public:
  static constexpr std::size_t kStrides = InertialRun::kSteps / 2;

  Pacer(nav::Navigator& navigator, const Job& job)
      : navigator_(navigator), samples_(job.flight.imu_samples), progress_(job.progress) {}

  void advanceTo(double t) {
    for (; done_ < kStrides && strideEnd() <= t; ++done_) {
      navigator_.advanceTo(strideEnd());
      progress_.advance();
    }
    progress_.throwIfCancelled();
    navigator_.advanceTo(t);
  }

 private:
  [[nodiscard]] double strideEnd() const { return samples_[(samples_.size() - 1) * (done_ + 1) / kStrides].t; }

  nav::Navigator& navigator_;
  std::span<const nav::ImuSample> samples_;
  Progress& progress_;
  std::size_t done_ = 0;
};

void checkFinite(const Job& job, const nav::Trajectory& trajectory) {
  for (const nav::TrajectoryPoint& point : trajectory) {
    if (std::isfinite(point.position.height_m) && point.position_covariance.allFinite()) continue;
    throw InputError("filter-diverged", job.flight.source.string(),
                     phrase("the filter breaks down {:.1f} s in", point.t - job.flight.startTime()),
                     "Check the IMU's samples there, its declared errors and the initial state");
  }
}

void takeEvidence(const nav::ImageEvidence& evidence, Solution& solution) {
  constexpr int kFewestTiePoints = 6;
  for (const nav::StoredPose& stored : evidence.poses) {
    FrameResult& frame = solution.frames[stored.frame];
    frame.world_from_camera = stored.world_from_camera;
    frame.covariance = stored.covariance;
    if (const auto count = evidence.inliers.find(stored.frame); count != evidence.inliers.end())
      frame.tie_points = count->second;
    if (frame.tie_points >= kFewestTiePoints) frame.status = FrameStatus::kMatched;
  }
  solution.tie_points = evidence.tie_points;
  if (evidence.observations > 0) solution.reprojection_rms_px = std::sqrt(evidence.squared_px / evidence.observations);
}

/// Warns if an aid kept contradicting the filter.
void noteDisagreement(const Job& job, const std::vector<nav::UpdateRecord>& updates, Aid aid,
                      const std::vector<double>& recoveries, const char* remedy) {
  std::size_t tested = 0;
  std::size_t refused = 0;
  for (const nav::UpdateRecord& update : updates) {
    if (update.kind != aid || !update.gate) continue;
    ++tested;
    refused += update.accepted ? 0 : 1;
  }
  if (recoveries.empty() && 10 * refused <= tested) return;
  std::vector<std::string> times;
  times.reserve(recoveries.size());
  for (const double t : recoveries) times.push_back(fmt::format("{:.0f}", t - job.flight.startTime()));
  job.findings.warn("updates-contradict-imu",
                    phrase("{} of {} {} updates contradicted the IMU{}. {}.", refused, tested, nameOf(aid),
                           times.empty() ? "" : ", and the filter yielded at " + listOf(times) + " s", remedy));
}

nav::ImuNoiseScale medianOf(const std::vector<nav::ImuNoiseScale>& scales) {
  std::vector<double> gyros;
  std::vector<double> accels;
  for (const nav::ImuNoiseScale& scale : scales) {
    gyros.push_back(scale.gyro);
    accels.push_back(scale.accel);
  }
  return scales.empty() ? nav::ImuNoiseScale() : nav::ImuNoiseScale{nav::median(gyros), nav::median(accels)};
}

void noteImuNoise(const Job& job, const nav::ImuNoiseScale& typical) {
  constexpr double kWorthSaying = 4;
  if (std::max(typical.gyro, typical.accel) < kWorthSaying) return;
  job.findings.warn(
      "imu-noisier",
      phrase("The IMU is noisier than declared: about {:.0f}× for the gyros and {:.0f}× for the accelerometers. The "
             "filter allows for that. If its figures are right, check the camera's mount and time offset.",
             typical.gyro, typical.accel));
}

void rejectFramesOutside(double from, double to, std::vector<FrameResult>& frames) {
  for (FrameResult& frame : frames) {
    if (frame.t >= from && frame.t <= to) continue;
    frame.status = FrameStatus::kRejected;
    frame.note = "its time lies outside the navigation's";
  }
}

nav::ImageAidOptions imageAidsOf(const Job& job, const nav::Basemap* basemap, std::optional<nav::Membership> group,
                                 Solution& solution) {
  const Plan& plan = job.plan;
  nav::ImageAidOptions options{.sequential = plan.followsFrames(),
                               .loops = plan.uses(Aid::kLoop),
                               .triplets = usableTriplets(job, solution),
                               .method = plan.method,
                               .off = plan.edits.image_updates_off,
                               .by_encoders = encoderJacobiansOf(job),
                               .held_mounts = static_cast<int>(job.flight.mounts.size()),
                               .smooths = plan.smooths,
                               .group = std::move(group)};
  for (int frame = 0; frame < std::ssize(job.flight.frames); ++frame)
    options.mount_of.push_back(job.flight.mountOf(frame));
  // The cameras of a rig share the window.
  options.window *= std::min(options.held_mounts, 3);
  if (solution.world.isOnEarth()) options.maps = plan.mapAids(basemap);
  if (plan.scan_method) nav::useScan(options, *job.flight.scan, *plan.scan_method);
  return options;
}

void noteStuckGimbal(const Job& job, const std::vector<std::string>& names) {
  if (!names.empty())
    job.findings.warn("gimbal-stuck", phrase("The gimbal did not move as recorded for {}, which are left out: {}.",
                                             countOf(names.size(), "frame"), listOf(names)));
}

std::unique_ptr<FrameBasemap> basemapOf(const Job& job, Progress& progress) {
  if (!job.plan.uses(Aid::kBasemap)) return nullptr;
  return std::make_unique<FrameBasemap>(
      job, [&job](int frame) -> const nav::Camera& { return job.flight.cameraOf(frame); }, progress);
}

}  // namespace

struct InertialRun::Underway {
  Underway(InertialRun& run, std::optional<nav::Membership> group)
      : navigator(run.start_, run.job_.flight.imu_samples, run.job_.flight.imu,
                  nav::sensorAidsFor(run.readings_, {run.job_.plan.settings.gnss_gate})),
        points(run.job_),
        unheard(run.job_.progress.unheard()),
        basemap(basemapOf(run.job_, unheard)),
        aids(imageAidsOf(run.job_, basemap.get(), std::move(group), run.solution_), points),
        gimbal(run.job_),
        live(run.job_, run.solution_.world),
        pacer(navigator, run.job_) {}

  nav::Navigator navigator;
  MatchedPoints points;
  std::optional<SharedFeatures> shared;
  Progress unheard;  ///< A search is a small part of the stage that is being reported.
  std::unique_ptr<FrameBasemap> basemap;
  nav::ImageAids aids;
  GimbalWatch gimbal;
  LiveFeed live;
  Pacer pacer;
  std::vector<nav::ImuNoiseScale> noise_scales;
  std::vector<std::string> stuck_frames;
};

InertialRun::InertialRun(const Job& job, std::vector<FrameResult> frames) : job_(job) {
  auto [start, readings] = chooseStart(job, frames);
  start_ = std::move(start);
  readings_ = std::move(readings);
  rejectFramesOutside(start_.state.t, job.flight.endTime(), frames);
  while (next_frame_ < std::ssize(frames) && frames[next_frame_].t < start_.state.t) ++next_frame_;
  solution_ = {.world = start_.world, .frames = std::move(frames)};
  solution_.refinement.gnss_faults = nav::dropFrozenFixes(readings_.fixes);
}

InertialRun::~InertialRun() = default;

Navigated InertialRun::flyAlone() {
  job_.progress.begin("Navigating", kSteps);
  begin(std::nullopt);
  while (std::isfinite(nextFrameTime())) takeFrame();
  return finish();
}

void InertialRun::begin(std::optional<nav::Membership> group) {
  const bool is_in_group = group.has_value();
  underway_ = std::make_unique<Underway>(*this, std::move(group));
  if (is_in_group) underway_->aids.join(underway_->navigator, underway_->shared.emplace(job_));
}

double InertialRun::nextFrameTime() const {
  const bool is_due =
      next_frame_ < std::ssize(solution_.frames) && solution_.frames[next_frame_].t <= job_.flight.endTime();
  return is_due ? solution_.frames[next_frame_].t : std::numeric_limits<double>::infinity();
}

void InertialRun::takeFrame() {
  const Flight& flight = job_.flight;
  nav::Navigator& navigator = underway_->navigator;
  const int number = next_frame_++;
  FrameResult& frame = solution_.frames[number];
  underway_->pacer.advanceTo(frame.t);
  if (flight.scan && job_.plan.followsFrames() && frame.status != FrameStatus::kRejected &&
      underway_->gimbal.isStuck(number, navigator.filter().state().inertial)) {
    frame.status = FrameStatus::kRejected;
    frame.note = "the gimbal did not move as recorded";
    underway_->stuck_frames.push_back(frame.name);
  }
  const bool is_usable = frame.status != FrameStatus::kRejected;

  const nav::Pose pose = underway_->aids.addFrame(navigator, number, flight.bodyFromCamera(number),
                                                  flight.mounts[flight.mountOf(number)].gimbal_sigma, is_usable);
  if (is_usable) underway_->live.follow(number, pose, underway_->aids, underway_->points.temporaryMosaics());
  underway_->noise_scales.push_back(navigator.filter().noiseScale());
}

nav::CooperativeAid* InertialRun::aid() {
  return underway_->aids.cooperation();
}

// The filter stands at its last frame, which may be long past.
std::optional<nav::Geodetic> InertialRun::placeAt(double t) {
  if (t < start_.state.t || t > job_.flight.endTime()) return std::nullopt;
  const nav::InertialState& state = underway_->navigator.filter().state().inertial;
  return solution_.world.toGeodetic(state.world_from_body.position + (t - state.t) * state.velocity);
}

Navigated InertialRun::finish() {
  const Flight& flight = job_.flight;
  nav::Navigator& navigator = underway_->navigator;
  underway_->pacer.advanceTo(flight.endTime());
  takeEvidence(underway_->aids.finish(navigator), solution_);
  if (job_.live != nullptr) job_.live->postTrack(solution_);
  solution_.temporary_mosaics = underway_->points.temporaryMosaics();
  solution_.pairs = underway_->points.pairs();
  solution_.updates.insert(solution_.updates.end(), navigator.records().begin(), navigator.records().end());

  nav::Navigator unaided(start_, flight.imu_samples, flight.imu, nav::sensorAidsFor({.rest = readings_.rest}));
  Pacer(unaided, job_).advanceTo(flight.endTime());
  solution_.best = solution_.filtered = navigator.trajectory();
  solution_.inertial = unaided.trajectory();
  checkFinite(job_, solution_.filtered);
  const std::ptrdiff_t earlier = std::ssize(job_.findings.warnings);
  noteFindings();
  Handover left = handover();
  left.warnings.assign(job_.findings.warnings.begin() + earlier, job_.findings.warnings.end());
  underway_.reset();
  return {std::move(solution_), std::move(left)};
}

Handover InertialRun::handover() const {
  return {start_,
          readings_,
          medianOf(underway_->noise_scales),
          underway_->points.neighbours(),
          underway_->aids.maps().basemapTies(),

          underway_->navigator.filter().state().shifts};
}

void InertialRun::noteFindings() {
  const nav::ImageAids& aids = underway_->aids;
  noteStuckGimbal(job_, underway_->stuck_frames);
  for (const nav::TripletOutcome& outcome : aids.namedOutcomes()) noteTriplet(job_, outcome.record, outcome.rating);
  noteDisagreement(job_, solution_.updates, job_.plan.scan_method ? Aid::kMosaic : Aid::kSequential,
                   aids.sequential().recoveries(),
                   "Check the camera's mount, gimbal angles and time offset, and the IMU's declared errors");
  noteImuNoise(job_, medianOf(underway_->noise_scales));
  for (const nav::MapRecovery& recovery : aids.maps().recoveries()) noteRecovery(job_, recovery);
  for (const auto& [kind, aid] : underway_->navigator.aids())
    noteDisagreement(job_, solution_.updates, kind, aid->recoveries(), nav::entryOf(kind).remedy);
  if (!job_.flight.initial && start_.world.isOnEarth() && solution_.filtered.back().attitude_sigma.z() > radians(5))
    job_.findings.warn(
        "heading-unobserved",
        "The flight never manoeuvres enough to show its heading, which may be wrong by any angle. Give an initial "
        "state.");
}

}  // namespace triptych::app
