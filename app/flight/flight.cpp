#include "app/flight/flight.h"

#include "nav/init/inertial_start.h"

namespace triptych::app {

StartSource Flight::startSource() const {
  if (initial) return StartSource::kInitialState;
  if (fixes.size() >= 2) return StartSource::kGnss;
  if (!nav::findInitialRest(imu_samples, imu).empty()) return StartSource::kRest;
  return frames.size() > 2 ? StartSource::kImages : StartSource::kNone;
}

std::optional<int> Flight::frameBefore(int frame) const {
  for (int before = frame - 1; before >= 0; --before) {
    if (mountOf(before) == mountOf(frame)) return before;
  }
  return std::nullopt;
}

bool Flight::hasFixedGimbal(int mount) const {
  std::optional<Quaterniond> first;
  for (const Frame& frame : frames) {
    if (lenses[frame.lens].mount != mount) continue;
    if (!first) first = frame.body_from_camera;
    if (!frame.body_from_camera.isApprox(*first)) return false;
  }
  return true;
}

nav::Trajectory Flight::recordedTrack() const {
  nav::Trajectory track;
  for (const nav::GnssFix& fix : fixes) track.push_back({.t = fix.t, .position = fix.position});
  if (!track.empty()) return track;
  for (const Frame& frame : frames) {
    if (frame.telemetry.position && !frame.telemetry.is_from_initial)
      track.push_back({.t = frame.t, .position = *frame.telemetry.position});
  }
  return track;
}

FlightClock Flight::clock() const {
  // Bags and benchmarks count from 1970 without saying so.
  const bool is_unix_time = startTime() > 1e9 && startTime() < 4e9;
  if (!utc_at_zero) return {startTime(), is_unix_time ? std::optional(0.0) : std::nullopt};
  return {startTime(), zone_s ? std::optional(*utc_at_zero - *zone_s) : std::nullopt};
}

double Flight::startTime() const {
  if (hasImu()) return imu_samples.front().t;
  return !frames.empty() ? frames.front().t : !fixes.empty() ? fixes.front().t : telemetry_span.first;
}

double Flight::endTime() const {
  if (hasImu()) return imu_samples.back().t;
  return !frames.empty() ? frames.back().t : !fixes.empty() ? fixes.back().t : telemetry_span.second;
}

void Flight::shiftClock(double seconds) {
  for (Frame& frame : frames) frame.t += seconds;
  for (nav::ImuSample& sample : imu_samples) sample.t += seconds;
  shiftTimes(seconds);
  if (initial) initial->t += seconds;
  if (video) video->start_t += seconds;
  for (Frame& frame : video ? std::span(video->frames) : std::span<Frame>()) frame.t += seconds;
  log.shift(seconds);
  if (utc_at_zero) *utc_at_zero -= seconds;
}

}  // namespace triptych::app
