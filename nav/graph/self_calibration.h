#pragma once

#include "nav/graph/posterior.h"

namespace triptych::nav {

/// Self-calibration: estimates each free parameter, and decides which to refine. Those are the required ones and the
/// fewest others that explain the data, since freeing a correct parameter only weakens the rest.
std::vector<CalibrationEstimate> estimateCalibration(GraphProblem& problem, const Progress& progress);

/// Frees or holds a tested part as its verdict says. Returns whether that is a change.
bool follow(const CalibrationEstimate& estimate, CalibrationFreedom& freedom);

/// Copies values and sigmas from later estimates of the same parts, and keeps the earlier verdicts.
void takeValues(const std::vector<CalibrationEstimate>& later, std::vector<CalibrationEstimate>& estimates);

}  // namespace triptych::nav
