#pragma once

#include "nav/graph/factor_graph.h"

namespace triptych::nav {

/// Brings up to date all that a problem takes as fixed: the nodes' times, the views' motion for a rolling shutter, and
/// what each aid holds.
void relinearise(FactorGraph& graph);

}  // namespace triptych::nav
