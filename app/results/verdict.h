#pragma once

#include "app/results/results.h"

namespace triptych::app {

/// In plain sentences, how far the results can be trusted, and what that rests on.
std::vector<std::string> verdictOn(const Results& results);

/// The RMS errors of either the control points or the check points.
struct ControlErrors {
  std::size_t points = 0;
  double across_m = 0;
  std::optional<double> height_m;

  ControlErrors(std::span<const ControlResult> all, nav::GroundPointFit::Use use);
  /// "3 points, 0.04 m across and 0.07 m in height".
  [[nodiscard]] std::string text() const;
};

/// The largest of 1, 2 and 5 times a power of ten that is no more than `most`.
double roundStep(double most);
/// "12.3 m" or "1.23 km".
std::string lengthText(double metres);

}  // namespace triptych::app
