#include "app/flight/flight.h"

#include "nav/navigator/start.h"

namespace triptych::app {

StartSource Flight::startSource() const {
  if (initial) return StartSource::kInitialState;
  if (fixes.size() >= 2) return StartSource::kGnss;
  return nav::findInitialRest(imu_samples, imu).empty() ? StartSource::kNone : StartSource::kRest;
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
  for (nav::GnssFix& fix : fixes) fix.t += seconds;
  if (initial) initial->t += seconds;
  if (video) video->start_t += seconds;
  if (utc_at_zero) *utc_at_zero -= seconds;
}

}  // namespace triptych::app
