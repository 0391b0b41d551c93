#pragma once

#include "app/import/flight_yaml.h"

namespace triptych::app {

/// The gimbal's angles as a flight records them.
struct GimbalReading {
  double pan = 0;
  double tilt = 0;
};

/// Writes the tables of a flight folder, with one gimbal reading for each frame.
void writeFlightTables(const fs::path& folder, const Flight& flight, const CameraSection& camera,
                       std::span<const GimbalReading> gimbal);

}  // namespace triptych::app
