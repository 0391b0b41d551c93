#pragma once

#include "nav/graph/graph_problem.h"
#include "nav/graph/posterior.h"
#include "nav/graph/schedule.h"

namespace triptych::nav {

/// The smoothed trajectory of a solved chain at `times`, and its camera poses, with marginal covariances. Between two
/// nodes, the IMU's integration is conditioned on both.
SmoothedTrack trackOf(const FactorGraph& graph, std::size_t chain, std::span<const double> times,
                      const GraphProblem& problem, Posterior& posterior);

}  // namespace triptych::nav
