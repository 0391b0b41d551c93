#pragma once

#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// One of several observations that the others contradict.
struct Blunder {
  int group = 0;
  VectorXd residual;  ///< Against what the rest say.
};

/// Takes out, one by one, the group of rows that fits worst with all the others, until none misses by more than
/// `sigmas`. Each group has `size` rows. `covariance` is that of the misses, were all of them sound.
std::vector<Blunder> findBlunders(const VectorXd& residuals, const MatrixXd& covariance, int size, double sigmas);

}  // namespace triptych::nav
