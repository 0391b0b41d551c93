#pragma once

#include "app/pipeline/graph/graph_part.h"
#include "nav/graph/factor_graph.h"

namespace triptych::app {

/// Matches each keyframe of a diagnosed graph with those of other passes, or of other cameras, that see its ground, and
/// makes the flight's tracks afresh with them. That closes loops, so it needs the loop aid. Returns whether any
/// matched.
bool matchOtherPasses(GraphPart& part, nav::FactorGraph& graph);

}  // namespace triptych::app
