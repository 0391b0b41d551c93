#pragma once

#include "app/flight/flight.h"

/// An IMU that nobody has described.
namespace triptych::app {

/// It may lie any way round. Its axis nearest to gravity becomes down. Forward is that nearest to the view, or else to
/// its own x.
Quaterniond bodyFromImu(std::span<const nav::ImuSample> samples, const std::optional<Quaterniond>& imu_from_camera,
                        Findings& findings);

/// A small aircraft's MEMS unit, with as much noise as the samples show.
nav::ImuModel defaultImuModel(std::span<const nav::ImuSample> samples, Findings& findings);

/// Gives the flight the longest unbroken stretch of the samples, which are in body axes. Throws `InputError`.
void takeLoggedImu(std::vector<nav::ImuSample> samples, const fs::path& file,
                   const std::optional<nav::ImuModel>& declared, Flight& flight);

/// Takes a receiver's delay out of its fixes, and widens their sigmas for the errors that they share.
void fitFixesToImu(bool imu_may_keep_gps_time, Flight& flight);

}  // namespace triptych::app
