#pragma once

#include "nav/inertial/rest.h"
#include "nav/inertial/strapdown.h"
#include "nav/sensors/gnss_fix.h"
#include "nav/sensors/initial_state.h"

namespace triptych::nav {

/// Where the filter begins. The vehicle is at the origin of `world`.
struct Start {
  WorldFrame world;
  InertialState state;
  InertialMatrix covariance = InertialMatrix::Zero();
  std::vector<RestSpell> rest;  ///< To be applied as the filter passes them.
};

Start startFromState(const InitialState& initial, const ImuModel& imu);

/// For a log that begins at rest and has no place on Earth: its first position and heading define the frame.
Start startAtRest(std::span<const ImuSample> samples, const ImuModel& imu, std::vector<RestSpell> rest);

/// Whether fixes during these spells show the vehicle moving.
bool fixesShowMotion(std::span<const GnssFix> fixes, std::span<const RestSpell> rest);

/// Starts at rest if the first fix falls within `rest`, and otherwise in motion at the first fix. The heading is the
/// one that best explains the first minute of travel, or the course where they cannot tell. Later data thus chooses
/// only the point of linearisation: the covariance is wide. There must be two or more fixes within the samples' span.
Start startFromGnss(std::span<const ImuSample> samples, const ImuModel& imu, std::span<const GnssFix> fixes,
                    std::vector<RestSpell> rest);

}  // namespace triptych::nav
