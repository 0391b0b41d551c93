#pragma once

#include "app/flight/flight.h"
#include "nav/sensors/calibration_parts.h"

namespace triptych::app {

/// In the order of `nav::CalibrationPart`, with their units.
inline constexpr std::array kCalibrationKeys{"focal_px",  "centre_px",     "distortion",
                                             "readout_s", "boresight_deg", "time_offset_s"};
inline constexpr std::array kCalibrationVerdicts{"unobservable", "agrees", "refined"};

/// The factor that converts a part's values to the unit in its key.
inline double unitOf(nav::CalibrationPart part) {
  return part == nav::CalibrationPart::kBoresight ? degrees(1) : 1;
}

/// A label such as "Time offset".
std::string labelOf(nav::CalibrationPart part);
/// The estimate and its sigma, such as "-0.110 ± 0.002 s".
std::string valueText(const nav::CalibrationEstimate& estimate);
std::string declaredText(const nav::CalibrationEstimate& estimate);

/// The text of a file for `--camera`: `lenses`, and each mount's boresight and time offset corrections plus `added`.
/// Sigmas are written as comments.
std::string toCalibrationFile(const Flight& flight, std::span<const nav::Lens> lenses,
                              std::span<const nav::MountCorrection> added,
                              std::span<const nav::CalibrationEstimate> estimates);

}  // namespace triptych::app
