#include "app/pipeline/inertial/inertial_run.h"

#include <fmt/core.h>

#include "app/pipeline/fix_notes.h"
#include "app/pipeline/frame_basemap.h"
#include "app/pipeline/inertial/gimbal_watch.h"
#include "app/pipeline/inertial/matched_points.h"
#include "app/pipeline/inertial/start_choice.h"
#include "app/pipeline/live/live_feed.h"
#include "app/pipeline/triplets/triplet_checks.h"
#include "nav/geometry/statistics.h"
#include "nav/navigator/image_aids.h"

namespace triptych::app {
namespace {

constexpr const char* kStuck = "the gimbal did not move as recorded";

/// Advances in strides, so that a long stretch with no frames still reports progress and can be cancelled. Strides end
/// on samples, so they leave the result as it would be without them.
class Pacer {
 public:
  static constexpr std::size_t kStrides = 200;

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
    throw InputError(job.flight.source.string(),
                     fmt::format("the filter breaks down {:.1f} s in", point.t - job.flight.startTime()),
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
    if (update.kind != nameOf(aid) || !update.gate) continue;
    ++tested;
    refused += update.accepted ? 0 : 1;
  }
  if (recoveries.empty() && 10 * refused <= tested) return;
  std::vector<std::string> times;
  times.reserve(recoveries.size());
  for (const double t : recoveries) times.push_back(fmt::format("{:.0f}", t - job.flight.startTime()));
  job.findings.warn(fmt::format("{} of {} {} updates contradicted the IMU{}. {}.", refused, tested, nameOf(aid),
                                times.empty() ? "" : ", and the filter yielded at " + listOf(times) + " s", remedy));
}

void noteImuNoise(const Job& job, const std::vector<nav::ImuNoiseScale>& scales) {
  constexpr double kWorthSaying = 4;
  std::vector<double> gyros;
  std::vector<double> accels;
  for (const nav::ImuNoiseScale& scale : scales) {
    gyros.push_back(scale.gyro);
    accels.push_back(scale.accel);
  }
  if (scales.empty() || std::max(nav::median(gyros), nav::median(accels)) < kWorthSaying) return;
  job.findings.warn(
      fmt::format("The IMU is noisier than declared: about {:.0f}× for the gyros and {:.0f}× for the accelerometers. "
                  "The filter allows for that. If its figures are right, check the camera's mount and time offset.",
                  nav::median(gyros), nav::median(accels)));
}

void rejectFramesOutside(double from, double to, std::vector<FrameResult>& frames) {
  for (FrameResult& frame : frames) {
    if (frame.t >= from && frame.t <= to) continue;
    frame.status = FrameStatus::kRejected;
    frame.note = "its time lies outside the navigation's";
  }
}

nav::ImageAidOptions imageAidsOf(const Job& job, const nav::Basemap* basemap, Solution& solution) {
  const Plan& plan = job.plan;
  nav::ImageAidOptions options{.sequential = plan.followsFrames(),
                               .loops = plan.uses(Aid::kLoop),
                               .triplets = usableTriplets(job, solution),
                               .method = plan.method,
                               .off = plan.edits.image_updates_off,
                               .smooths = plan.smooths};
  if (solution.world.isOnEarth()) options.maps = {plan.terrainMap(), plan.terrain_method, {}, basemap};
  if (plan.scan_method) nav::useScan(options, *job.flight.scan, *plan.scan_method);
  return options;
}

void noteStuckGimbal(const Job& job, const Solution& solution) {
  std::vector<std::string> names;
  for (const FrameResult& frame : solution.frames) {
    if (frame.note == kStuck) names.push_back(frame.name);
  }
  if (!names.empty())
    job.findings.warn(fmt::format("The gimbal did not move as recorded for {}, which are left out: {}.",
                                  countOf(names.size(), "frame"), listOf(names)));
}

/// Takes the navigator to the flight's end, through the image aids.
void flyThroughFrames(const Job& job, nav::Navigator& navigator, Solution& solution) {
  const Flight& flight = job.flight;
  const double start_t = navigator.filter().state().inertial.t;
  rejectFramesOutside(start_t, flight.endTime(), solution.frames);
  MatchedPoints points(job);
  std::optional<FrameBasemap> basemap;
  if (job.plan.uses(Aid::kBasemap))
    basemap.emplace(
        job, [&](int frame) -> const nav::Camera& { return flight.cameraOf(frame); }, solution.world.origin());
  nav::ImageAids aids(imageAidsOf(job, basemap ? &*basemap : nullptr, solution), points);
  GimbalWatch gimbal(job);
  LiveFeed live(job, solution.world);
  Pacer pacer(navigator, job);
  std::vector<nav::ImuNoiseScale> noise_scales;
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    FrameResult& frame = solution.frames[i];
    if (frame.t < start_t || frame.t > flight.endTime()) continue;
    pacer.advanceTo(frame.t);
    const nav::Pose body_from_camera{flight.frames[i].body_from_camera, flight.lever_arm};
    if (flight.scan && job.plan.followsFrames() && frame.status != FrameStatus::kRejected &&
        gimbal.isStuck(i, navigator.filter().state().inertial)) {
      frame.status = FrameStatus::kRejected;
      frame.note = kStuck;
    }
    const bool is_usable = frame.status != FrameStatus::kRejected;
    const nav::Pose pose = aids.addFrame(navigator, i, body_from_camera, flight.gimbal_sigma, is_usable);
    if (is_usable) live.follow(i, pose, aids, points.temporaryMosaics());
    noise_scales.push_back(navigator.filter().noiseScale());
  }
  pacer.advanceTo(flight.endTime());

  takeEvidence(aids.finish(navigator), solution);
  noteStuckGimbal(job, solution);
  solution.temporary_mosaics = points.temporaryMosaics();
  solution.pairs = points.pairs();
  solution.updates.insert(solution.updates.end(), navigator.records().begin(), navigator.records().end());
  for (const nav::TripletOutcome& outcome : aids.namedOutcomes()) noteTriplet(job, outcome.record, outcome.rating);
  noteDisagreement(job, solution.updates, job.plan.scan_method ? Aid::kMosaic : Aid::kSequential,
                   aids.sequential().recoveries(),
                   "Check the camera's mount, gimbal angles and time offset, and the IMU's declared errors");
  noteImuNoise(job, noise_scales);
  for (const nav::MapRecovery& recovery : aids.maps().recoveries()) noteRecovery(job, recovery);
}

}  // namespace

Solution solveWithImu(const Job& job, std::vector<FrameResult> frames) {
  const Flight& flight = job.flight;
  auto [start, fixes] = chooseStart(job, frames);
  std::erase_if(fixes, [&](const nav::GnssFix& fix) { return job.plan.edits.isOff(nameOf(Aid::kGnss), fix.t); });
  std::erase_if(start.rest, [&](const nav::RestSpell& spell) { return job.plan.edits.isOff("rest", spell.end_t); });
  Solution solution{.world = start.world, .frames = std::move(frames)};
  job.progress.begin("Navigating", 2 * Pacer::kStrides);
  nav::Navigator navigator(start, flight.imu_samples, flight.imu, fixes);
  flyThroughFrames(job, navigator, solution);

  nav::Navigator unaided(start, flight.imu_samples, flight.imu, {});
  Pacer(unaided, job).advanceTo(flight.endTime());
  solution.best = solution.filtered = navigator.trajectory();
  solution.inertial = unaided.trajectory();
  checkFinite(job, solution.filtered);
  noteDisagreement(job, solution.updates, Aid::kGnss, navigator.gnssAid().recoveries(),
                   "Check the fixes' sigmas and clock, the initial state, and the IMU's declared errors");
  if (!flight.initial && start.world.isOnEarth() && solution.filtered.back().attitude_sigma.z() > radians(5))
    job.findings.warn(
        "The flight never manoeuvres enough to show its heading, which may be wrong by any angle. Give an initial "
        "state.");
  return solution;
}

}  // namespace triptych::app
