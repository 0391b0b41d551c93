#pragma once

#include <span>

#include "app/flight/flight.h"
#include "app/formats/streams.h"

/// Interpolates a log's streams at the time of a frame, but never across a long gap.
namespace triptych::app {

/// `records` must not be empty.
template <typename Record>
const Record& nearestIn(std::span<const Record> records, double t) {
  const auto after = std::ranges::lower_bound(records, t, {}, &Record::t);
  return after == records.end() || (after != records.begin() && t - std::prev(after)->t < after->t - t)
             ? *std::prev(after)
             : *after;
}

std::optional<Quaterniond> attitudeAt(std::span<const Attitude> attitudes, double t);
/// The gimbal's attitude at `t`, as `ned_from_camera`.
std::optional<Quaterniond> gimbalAt(const Streams& streams, double t);
/// The velocity is the finite difference of the fixes before and after.
std::optional<nav::GnssFix> fixAt(std::span<const nav::GnssFix> fixes, double t);

/// Sets a frame's position from the fixes, and its attitude from the best source in the streams. With no attitude at
/// all, the aircraft is taken to fly level and nose first. The frame keeps its own gimbal angles, and anything that the
/// streams lack. The distance flown in `stamp_sigma_s`, the error of its time, adds to its position's.
void giveTelemetry(const Streams& streams, std::span<const nav::GnssFix> fixes, const nav::Pose& body_from_camera,
                   double stamp_sigma_s, Frame& frame);

}  // namespace triptych::app
