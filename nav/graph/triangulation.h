#pragma once

#include "nav/graph/factor_graph.h"

namespace triptych::nav {

/// A point that has control, at the place which that and its shifts give.
TiePoint placedByControl(const Block& block, TiePoint point);

/// Makes the block's points afresh from the tracks, where its views now put them. Ground control stays.
void placePoints(FactorGraph& graph);

/// How many times their declared sigmas the image points usually miss by. Zero if there are none.
double medianResidual(const Block& block);

}  // namespace triptych::nav
