#pragma once

#include "nav/graph/posterior.h"

namespace triptych::nav {

/// What a problem says of each part that it has free. The parts to be refined are those that are required, and the
/// fewest others that explain it: to free a part that is right only weakens the rest.
std::vector<CalibrationEstimate> estimateCalibration(GraphProblem& problem, const Progress& progress);

/// Frees or holds a tested part as its verdict says. Returns whether that is a change.
bool follow(const CalibrationEstimate& estimate, CalibrationFreedom& freedom);

/// Brings estimates up to date from later ones of the same parts, and keeps the verdicts that were followed.
void takeValues(const std::vector<CalibrationEstimate>& later, std::vector<CalibrationEstimate>& estimates);

}  // namespace triptych::nav
