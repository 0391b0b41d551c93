#pragma once

#include <string>

#include "app/solution/trust.h"
#include "nav/filter/update_record.h"
#include "nav/graph/ground_control.h"
#include "nav/sensors/gnss_fault.h"

namespace triptych::app {

/// How one ground control or check point was used, and how well it fits.
struct ControlResult {
  static constexpr std::array kUses{"unmarked", "control", "check", "refused"};

  std::string name;
  nav::Geodetic place;
  int marks = 0;
  nav::GroundPointFit fit;  ///< Its wrong marks are frame numbers, and its error is north, east and down.

  [[nodiscard]] const char* use() const { return kUses.at(static_cast<std::size_t>(fit.use)); }
};

/// What the smoother or the bundle adjustment found, besides the poses.
struct Refinement {
  enum class Method { kFilter, kSmoother, kAdjustment };
  static constexpr std::array kMethods{"filter", "smoother", "adjustment"};

  Method method = Method::kFilter;  ///< Which one gave the best trajectory.
  int keyframes = 0;
  std::vector<nav::CalibrationEstimate> calibration;  ///< For intrinsics, `owner` indexes the flight's lenses.
  std::vector<nav::GnssFault> gnss_faults;
  std::vector<std::string> dropped_loops;  ///< As `--triplet` names them.
  std::vector<ControlResult> control;
  /// How far a solution that was given up lay from the recorded positions, which nothing has explained (m).
  double disagreement_m = 0;
  std::optional<double>
      halves_apart_m;                ///< See `nav::halvesApart`. Not in results loaded from disk, and nor is the next.
  std::vector<Check> checks;         ///< Those that need no ground.
  std::vector<double> residuals_px;  ///< By frame: the RMS reprojection residual of its tie points, or zero.
  std::string calibration_file;      ///< The text of calibration.yaml. Empty in results loaded from disk.

  /// Whether the filter accepted an update, and nothing later has contradicted it.
  [[nodiscard]] bool bearsOut(const nav::UpdateRecord& update) const;
};

/// The update's frames, written as for `--triplet`.
std::string tripletNameOf(const nav::UpdateRecord& update);

}  // namespace triptych::app
