#pragma once

#include "app/flight/flight.h"

/// Prepares a logged IMU whose axes and noise are not declared.
namespace triptych::app {

/// Guesses how the IMU is mounted. Its axis nearest to gravity becomes the body's down. Forward is the axis nearest to
/// the camera's line of sight, or else to the IMU's own x.
Quaterniond bodyFromImu(std::span<const nav::ImuSample> samples, const std::optional<Quaterniond>& imu_from_camera,
                        Findings& findings);

/// The error model of a small aircraft's MEMS IMU, with noise densities estimated from the samples.
nav::ImuModel defaultImuModel(std::span<const nav::ImuSample> samples, Findings& findings);

/// Gives the flight one unbroken stretch of the samples, which are in body axes: the one numbered `wanted` from 1, or
/// else that with most of its frames, or the longest. Throws `InputError`.
void takeLoggedImu(std::vector<nav::ImuSample> samples, const fs::path& file,
                   const std::optional<nav::ImuModel>& declared, std::optional<int> wanted, Flight& flight);

/// Removes the GNSS latency from the fixes' times, and inflates their sigmas for errors correlated in time.
void fitFixesToImu(bool imu_may_keep_gps_time, Flight& flight);

}  // namespace triptych::app
