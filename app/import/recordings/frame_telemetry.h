#pragma once

#include <span>

#include "app/flight/flight.h"
#include "app/formats/streams.h"

/// What streams say of the instant of a frame. Nothing is carried across a long gap.
namespace triptych::app {

/// There must be some.
template <typename Record>
const Record& nearestIn(std::span<const Record> records, double t) {
  const auto after = std::ranges::lower_bound(records, t, {}, &Record::t);
  return after == records.end() || (after != records.begin() && t - std::prev(after)->t < after->t - t)
             ? *std::prev(after)
             : *after;
}

std::optional<Quaterniond> attitudeAt(std::span<const Attitude> attitudes, double t);
/// `ned_from_camera`
std::optional<Quaterniond> gimbalAt(const Streams& streams, double t);
/// Its velocity is that between the fixes around it.
std::optional<nav::GnssFix> fixAt(std::span<const nav::GnssFix> fixes, double t);

/// Places a frame by the fixes, and aims it by the best that the streams have. With no attitude at all, the aircraft is
/// taken to fly level and nose first. The frame keeps what the streams lack, and its own gimbal's angles.
void giveTelemetry(const Streams& streams, std::span<const nav::GnssFix> fixes, const nav::Pose& body_from_camera,
                   Frame& frame);

}  // namespace triptych::app
