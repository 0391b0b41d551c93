#pragma once

#include "nav/job/progress.h"
#include "nav/solver/least_squares.h"

namespace triptych::nav {

struct SolverLimits {
  int iterations = 30;
  double tolerance = 1e-5;  ///< It stops after a step that gains less than this share of the cost.
  double trust = 1e6;       ///< The initial trust-region radius: the inverse of the first step's damping.
};

struct SolverOutcome {
  double cost_before = 0;
  double cost = 0;
};

/// Moves a problem's values to the nearest minimum of its cost. Throws `Cancelled`, or `NotSolved`.
SolverOutcome minimise(LeastSquares& problem, const SolverLimits& limits, const Progress& progress);

}  // namespace triptych::nav
