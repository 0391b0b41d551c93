#pragma once

#include "app/import/calibration/flight_yaml.h"
#include "app/import/tables/table_layout.h"
#include "app/import/tables/time_order.h"

/// Each kind of table, in SI units and body axes. Faults throw `InputError`.
namespace triptych::app {

/// As they come: see `checkedImu`.
Log<nav::ImuSample> readImuTable(const TableLayout& layout, Findings& findings);
std::vector<nav::GnssFix> readFixTable(const TableLayout& layout, Findings& findings);
std::vector<nav::PressureAltitude> readBarometerTable(const TableLayout& layout, Findings& findings);

/// Adds a lens for each zoom of each camera.
std::vector<Frame> readFrameTable(const TableLayout& layout, std::span<const CameraSection> rig,
                                  std::vector<nav::Lens>& lenses, Findings& findings);

}  // namespace triptych::app
