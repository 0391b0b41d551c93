#pragma once

#include <string>

#include "nav/filter/update_record.h"
#include "nav/graph/ground_control.h"
#include "nav/sensors/gnss_fault.h"

namespace triptych::app {

/// What became of one ground point.
struct ControlResult {
  static constexpr std::array kUses{"unmarked", "control", "check", "refused"};

  std::string name;
  nav::Geodetic place;
  int marks = 0;
  nav::GroundPointFit fit;  ///< Its wrong marks are frames' numbers, and its error is north, east and down.

  [[nodiscard]] const char* use() const { return kUses.at(static_cast<std::size_t>(fit.use)); }
};

/// What was found by solving the flight as a whole.
struct Refinement {
  enum class Method { kFilter, kSmoother, kAdjustment };
  static constexpr std::array kMethods{"filter", "smoother", "adjustment"};

  Method method = Method::kFilter;  ///< Whose the best trajectory is.
  int keyframes = 0;
  std::vector<nav::CalibrationEstimate> calibration;  ///< Those of lenses are owned by the flight's lenses.
  std::vector<nav::GnssFault> gnss_faults;
  std::vector<std::string> dropped_loops;  ///< As `--triplet` names them.
  std::vector<ControlResult> control;
  std::vector<double> residuals_px;  ///< By frame: the RMS miss of its tie points, or zero.
  std::string calibration_file;      ///< Its text. It is empty unless the run has just been made.

  /// Whether the filter accepted an update, and nothing later has contradicted it.
  [[nodiscard]] bool bearsOut(const nav::UpdateRecord& update) const;
};

/// As `--triplet` names its frames.
std::string tripletNameOf(const nav::UpdateRecord& update);

}  // namespace triptych::app
