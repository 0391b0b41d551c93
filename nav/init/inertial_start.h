#pragma once

#include "nav/filter/start.h"
#include "nav/inertial/rest.h"
#include "nav/inertial/strapdown.h"
#include "nav/sensors/gnss_fix.h"
#include "nav/sensors/initial_state.h"

namespace triptych::nav {

Start startFromState(const InitialState& initial, const ImuModel& imu);

/// For a log that begins at rest and has no place on Earth: its first position and heading define the frame.
Start startAtRest(std::span<const ImuSample> samples, const ImuModel& imu, std::span<const RestSpell> rest);

/// The attitude with this yaw at which a specific force points up.
Quaterniond levelled(const Vector3d& force, double yaw);

/// Whether fixes during these spells show the vehicle moving.
bool fixesShowMotion(std::span<const GnssFix> fixes, std::span<const RestSpell> rest);

/// Starts at rest if there is any `rest`, within which the first fix must fall, and otherwise in motion at that fix.
/// The heading is the one that best explains the first minute of travel, or the course where they cannot tell. Later
/// data thus chooses only the point of linearisation: the covariance is wide. There must be two or more fixes within
/// the samples' span.
Start startFromGnss(std::span<const ImuSample> samples, const ImuModel& imu, std::span<const GnssFix> fixes,
                    const std::vector<RestSpell>& rest);

}  // namespace triptych::nav
