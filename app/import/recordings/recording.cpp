#include "app/import/recordings/recording.h"

#include <utility>

#include <fmt/core.h>

#include "app/import/calibration/calibration_file.h"
#include "app/import/photos/photo_folder.h"
#include "app/import/recordings/frame_telemetry.h"
#include "app/import/recordings/logged_imu.h"
#include "app/import/tables/imu_checks.h"
#include "nav/geometry/rotation.h"

namespace triptych::app {
namespace {

/// One lens for each step of the zoom that the telemetry shows.
void takeFocalLengths(std::span<const Aim> aims, Flight& flight) {
  constexpr double kZoomStep = 0.02;
  constexpr double kStatedSigmaShare = 0.08;
  std::vector<Aim> stated;
  std::ranges::copy_if(aims, std::back_inserter(stated), [](const Aim& aim) { return aim.focal_widths.has_value(); });
  if (stated.empty() || flight.frames.empty()) return;
  const nav::Camera base = std::exchange(flight.lenses, {}).front().camera;
  std::map<long, int> lens_of_step;
  for (Frame& frame : flight.frames) {
    const Aim& aim = nearestIn<Aim>(stated, frame.t);
    const double zoom = *aim.focal_widths / *stated[0].focal_widths;
    const auto [entry, is_new] =
        lens_of_step.try_emplace(std::lround(std::log(zoom) / kZoomStep), flight.lenses.size());
    frame.lens = entry->second;
    if (!is_new) continue;
    nav::Camera camera = base.zoomed(*aim.focal_widths * base.width / base.fx);
    // Pixels are not always square, but an angle that is far from the picture's shape is merely wrong.
    if (const double fy = aim.focal_heights.value_or(0) * base.height; std::abs(std::log(fy / camera.fy)) < 0.35)
      camera.fy = fy;
    flight.lenses.push_back({camera, camera, kStatedSigmaShare, entry->first == 0 ? 1 : zoom});
  }
}

/// The autopilot's own attitude is a better start than a search, for an aircraft that need not fly nose first.
void startFromAutopilot(const Streams& streams, Flight& flight) {
  constexpr double kAttitudeSigma = radians(8);
  for (const nav::GnssFix& fix : flight.fixes) {
    const auto attitude = attitudeAt(streams.attitudes, fix.t);
    if (!attitude || !fix.velocity_ned || fix.t < flight.startTime() || fix.t >= flight.endTime()) continue;
    flight.initial = {
        fix.t,
        fix.lever_arm.isZero() ? fix.position : nav::WorldFrame(fix.position).toGeodetic(*attitude * -fix.lever_arm),
        *fix.velocity_ned,
        nav::rpyFromRotation(*attitude),
        std::max(fix.sigma_h_m, fix.sigma_v_m),
        0.2 + fix.sigma_velocity,
        kAttitudeSigma};
    flight.findings.assume(
        "starts-at-first-fix",
        phrase("The flight starts at its first fix, {:.1f} s in, with the attitude that the log gives.",
               fix.t - flight.startTime()));
    return;
  }
}

void noteGaps(const Flight& flight, Findings& findings) {
  std::vector<std::string> unplaced;
  for (const Frame& frame : flight.frames) {
    if (!frame.telemetry.position) unplaced.push_back(frame.name);
  }
  if (!unplaced.empty() && !flight.fixes.empty())
    findings.warn("frames-without-telemetry",
                  phrase("The telemetry has no position near the time of {} ({}). Only the images can place them.",
                         countOf(unplaced.size(), "frame"), listOf(unplaced, 3)));
}

/// Returns `body_from_imu`, and sets the lever arm.
Quaterniond takeMount(const Recording& recording, const CalibrationFile& rig, Quaterniond& body_from_camera,
                      Flight& flight) {
  const std::optional<nav::Pose> imu_from_camera = rig.imu_from_camera    ? rig.imu_from_camera
                                                   : rig.body_from_camera ? std::nullopt
                                                                          : recording.imu_from_camera;
  Quaterniond body_from_imu = Quaterniond::Identity();
  if (!recording.streams.has_body_axes && !recording.streams.imu.empty()) {
    body_from_imu =
        bodyFromImu(recording.streams.imu, imu_from_camera ? std::optional(imu_from_camera->rotation) : std::nullopt,
                    flight.findings);
  }
  const std::optional<nav::Pose> mount =
      imu_from_camera ? nav::Pose{body_from_imu} * *imu_from_camera : rig.body_from_camera;
  body_from_camera = mount ? mount->rotation : nav::panTiltRotation(0, 0);
  if (mount) flight.mounts[0].lever_arm = mount->position;
  return body_from_imu;
}

void aimFramesOnBody(const Streams& streams, const Quaterniond& body_from_camera, Flight& flight) {
  constexpr double kGimbalSigma = radians(1);
  for (Frame& frame : flight.frames) {
    const auto body = attitudeAt(streams.attitudes, frame.t);
    const auto camera = gimbalAt(streams, frame.t);
    if (body && camera) flight.mounts[0].gimbal_sigma = kGimbalSigma;
    frame.body_from_camera = body && camera ? body->conjugate() * *camera : body_from_camera;
    if (!flight.imu_is_optional) frame.telemetry = {};
  }
}

void placeFramesByLog(const Streams& streams, const Quaterniond& body_from_camera, double stamp_sigma_s,
                      Flight& flight) {
  for (Frame& frame : flight.frames)
    giveTelemetry(streams, flight.fixes, {body_from_camera, flight.mounts[0].lever_arm}, stamp_sigma_s, frame);
  if (!flight.imu_is_optional) noteGaps(flight, flight.findings);
  if (std::ranges::count(flight.lenses, nav::kUnknownFocalSigma, &nav::Lens::focal_sigma_share) > 0 &&
      !flight.frames.empty() && !flight.findings.has(kNoFocalLength))
    flight.findings.warn(kNoFocalLength,
                         "No focal length is tagged in the recording. The images decide it; heights may be off in "
                         "scale. Give --focal or --camera.");
}

}  // namespace

nav::Lens unknownLens(int width, int height, double pixel_aspect) {
  nav::Camera camera = nav::Camera::ideal(width, height, kDefaultFocalShare * std::max(width, height));
  camera.fy *= pixel_aspect;
  return {camera, camera, nav::kUnknownFocalSigma};
}

std::vector<nav::GnssFix> ellipsoidalFixes(const Streams& streams, Findings& findings) {
  constexpr double kUnknownHeightSigma = 30;  // m
  std::vector<nav::GnssFix> fixes = streams.fixes;
  for (nav::GnssFix& fix : fixes) {
    if (streams.heights == Heights::kSeaLevel) fix.position.height_m += terrain::geoidHeight(fix.position);
    if (streams.heights == Heights::kNone)
      std::tie(fix.position.height_m, fix.sigma_v_m) = std::pair(kDefaultFlyingHeight, kUnknownHeightSigma);
  }
  if (fixes.empty()) return fixes;
  if (streams.heights == Heights::kSeaLevel)
    findings.assume("egm96-assumed", "Heights above the sea are taken as above EGM96, and converted to the ellipsoid.");
  if (streams.heights == Heights::kUnstated) findings.assume(kNoAltitudeDatum, kAltitudesHaveNoDatum);
  if (streams.heights >= Heights::kAboveTakeOff)
    findings.warn(
        "heights-relative",
        phrase("The telemetry has {}. Heights are relative only, unless --dtm gives a terrain model to stand them on.",
               streams.heights == Heights::kNone ? "no heights" : "heights only above take-off"));
  return fixes;
}

Flight flightOf(Recording recording, const Settings& settings) {
  Streams& streams = recording.streams;
  Flight flight{.lenses = std::move(recording.lenses),
                .frames = std::move(recording.frames),
                .utc_at_zero = streams.utc_at_zero,
                .findings = streams.findings,
                .account = streams.account};
  flight.image_topic = recording.image_topic;
  flight.log = std::move(streams.contents);
  flight.fixes = ellipsoidalFixes(streams, flight.findings);
  flight.heights_may_be_above_sea =
      flight.fixes.empty() ? recording.frames_heights_may_be_above_sea : streams.heights >= Heights::kUnstated;
  if (!streams.aims.empty()) flight.telemetry_span = {streams.aims.front().t, streams.aims.back().t};
  takeFocalLengths(streams.aims, flight);
  const CalibrationFile rig =
      settings.camera.empty() ? CalibrationFile() : readCalibrationFile(settings.camera, recording.image_topic);
  for (Frame& frame : flight.frames) frame.t += rig.time_offset_s;
  Quaterniond body_from_camera;
  const Quaterniond body_from_imu = takeMount(recording, rig, body_from_camera, flight);
  flight.takes_whole_calibration = true;

  const bool is_calibrated =
      !settings.camera.empty() || (!flight.lenses.empty() && flight.lenses[0].focal_sigma_share == 0);
  const bool has_imu = streams.imu.size() >= 2 && settings.imu;
  flight.imu_is_optional = has_imu && !flight.frames.empty() && !is_calibrated;
  if (!has_imu || flight.imu_is_optional) placeFramesByLog(streams, body_from_camera, recording.stamp_sigma_s, flight);
  if (!has_imu) return flight;

  flight.pressure_altitudes = nav::averaged(streams.pressure_altitudes);

  for (nav::ImuSample& sample : streams.imu)
    sample = {sample.t, body_from_imu * sample.rate, body_from_imu * sample.force};
  takeLoggedImu(std::move(streams.imu), recording.log, rig.imu, settings.stretch, flight);
  fitFixesToImu(recording.imu_may_keep_gps_time, flight);
  aimFramesOnBody(streams, body_from_camera, flight);
  flight.mount_is_assumed = !flight.frames.empty() && flight.mounts[0].gimbal_sigma == 0 && !rig.body_from_camera &&
                            !rig.imu_from_camera && !recording.imu_from_camera;
  if (flight.mount_is_assumed)
    flight.findings.assume("mount-assumed",
                           "Nothing says how the camera is mounted. It is first taken as fixed, looking down, with the "
                           "top of the image forward.");
  checkCoverage(flight, recording.log.string() + ", the camera", recording.log.string() + ", GNSS");
  startFromAutopilot(streams, flight);
  return flight;
}

}  // namespace triptych::app
