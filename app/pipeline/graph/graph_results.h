#pragma once

#include "app/pipeline/graph/graph_part.h"
#include "nav/graph/schedule.h"

namespace triptych::app {

/// Puts one flight's part of a solved graph in its results, in that flight's world.
void takeSolved(const GraphPart& part, const nav::FactorGraph& graph, const nav::Solved& solved);

}  // namespace triptych::app
