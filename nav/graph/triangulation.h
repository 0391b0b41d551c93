#pragma once

#include "nav/graph/factor_graph.h"

namespace triptych::nav {

/// Places a point that has control at the control's position plus its shifts.
TiePoint placedByControl(const Block& block, TiePoint point);

/// Triangulates the block's points afresh from the tracks and the current poses. Ground control is kept.
void placePoints(FactorGraph& graph);

/// A robust estimate, from the median residual, of the image noise in declared sigmas. Zero if there are no points.
double robustResidualScale(const Block& block);

}  // namespace triptych::nav
