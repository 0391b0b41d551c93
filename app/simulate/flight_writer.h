#pragma once

#include "app/import/calibration/flight_yaml.h"

namespace triptych::app {

/// Writes the tables of a flight folder, with one gimbal reading for each frame.
void writeFlightTables(const fs::path& folder, const Flight& flight, const CameraSection& camera,
                       std::span<const nav::PanTilt> gimbal);

}  // namespace triptych::app
