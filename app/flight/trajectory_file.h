#pragma once

#include "app/files/text_file.h"
#include "app/flight/flight_clock.h"
#include "nav/filter/trajectory.h"

namespace triptych::app {

enum class TrajectoryColumns { kStateOnly, kAll };

/// `kStateOnly` writes the columns of `truth.csv`. A clock that knows the date adds the column `utc`.
void writeTrajectory(const fs::path& file, const nav::Trajectory& trajectory, TrajectoryColumns columns,
                     const FlightClock& clock = {});
/// Only the time and position columns are required. Throws `InputError`.
nav::Trajectory readTrajectory(const fs::path& file);

}  // namespace triptych::app
