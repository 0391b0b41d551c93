#pragma once

#include "app/flight/flight.h"
#include "app/import/tables/time_order.h"

namespace triptych::app {

/// An IMU log in body axes, with its clock mended and its gaps named. Throws an `InputError` that gives the likely
/// cause if its times, units or axes cannot be right.
std::vector<nav::ImuSample> checkedImu(Log<nav::ImuSample> log, Findings& findings);

/// Warns of frames and fixes that lie outside the IMU's span, and throws `InputError` if all do.
void checkCoverage(Flight& flight, const fs::path& frames_file, const fs::path& fixes_file);

/// Whether the forces average to gravity only once the rates are taken as degrees a second.
bool ratesSeemDegrees(std::span<const nav::ImuSample> samples);

/// Ends a flight where its IMU is overwhelmed, as in a crash, and says so. It cannot be followed through that.
Flight untilImpact(Flight flight);

}  // namespace triptych::app
