#pragma once

#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// An outlier: an observation that the others contradict.
struct Blunder {
  int group = 0;
  VectorXd residual;  ///< Against the prediction from all the other groups.
};

/// Data snooping: repeatedly removes the group of rows with the worst leave-one-out residual, until none exceeds
/// `sigmas`. Each group has `size` rows. `covariance` is that of the residuals if there are no outliers.
std::vector<Blunder> findBlunders(const VectorXd& residuals, const MatrixXd& covariance, int size, double sigmas);

}  // namespace triptych::nav
