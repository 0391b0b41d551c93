#pragma once

#include "app/pipeline/graph/graph_part.h"
#include "nav/graph/factor_graph.h"

namespace triptych::app {

/// Gathers all that the filters accepted of these flights, in the first one's world, and notes each one's place in it.
/// `earlier` is a graph of the same flights, whose calibration and faults it takes over.
nav::FactorGraph buildGraph(std::span<GraphPart> parts, const nav::FactorGraph* earlier);

}  // namespace triptych::app
