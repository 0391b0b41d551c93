#pragma once

#include "app/flight/flight.h"
#include "nav/sensors/calibration_parts.h"

namespace triptych::app {

/// In the order of `nav::CalibrationPart`, with their units.
inline constexpr std::array kCalibrationKeys{"focal_px",  "centre_px",     "distortion",
                                             "readout_s", "boresight_deg", "time_offset_s"};
inline constexpr std::array kCalibrationVerdicts{"unobservable", "agrees", "refined"};

/// What takes a part's values to those units.
inline double unitOf(nav::CalibrationPart part) {
  return part == nav::CalibrationPart::kBoresight ? degrees(1) : 1;
}

/// "Time offset".
std::string labelOf(nav::CalibrationPart part);
/// "-0.110 ± 0.002 s".
std::string valueText(const nav::CalibrationEstimate& estimate);
std::string declaredText(const nav::CalibrationEstimate& estimate);

/// A file for `--camera`: these lenses, and the flight's own corrections with these added, one for each mount. Sigmas
/// are in comments.
std::string toCalibrationFile(const Flight& flight, std::span<const nav::Lens> lenses,
                              std::span<const nav::MountCorrection> added,
                              std::span<const nav::CalibrationEstimate> estimates);

}  // namespace triptych::app
