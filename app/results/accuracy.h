#pragma once

#include "app/results/results.h"

namespace triptych::app {

constexpr double kLe90OfSigma = 1.645;

/// The radius within which 90% of the errors lie, for a set of zero-mean normal errors with these covariances.
double circularError90(std::span<const Matrix2d> covariances);

/// From the solution's covariances, widened to cover what the failed checks found.
Accuracy accuracyOf(const Results& results);

}  // namespace triptych::app
