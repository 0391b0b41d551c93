#pragma once

#include "nav/graph/posterior.h"

namespace triptych::nav {

/// Fits a chain's noise scales to the residuals of its IMU factors. Returns whether they change by much.
bool learnImuNoise(InertialChain& chain, const LeastSquares& problem, std::span<const TermId> factors,
                   Posterior& posterior);

}  // namespace triptych::nav
