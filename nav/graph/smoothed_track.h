#pragma once

#include "nav/graph/graph_problem.h"
#include "nav/graph/posterior.h"
#include "nav/graph/schedule.h"

namespace triptych::nav {

/// A solved chain at any times, and its exposures, with their marginal covariances. Between two nodes, the state is
/// what the samples give from both ends.
SmoothedTrack trackOf(const FactorGraph& graph, std::size_t chain, std::span<const double> times,
                      const GraphProblem& problem, Posterior& posterior);

}  // namespace triptych::nav
