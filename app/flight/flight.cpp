#include "app/flight/flight.h"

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

}  // namespace triptych::app
