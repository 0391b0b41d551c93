#pragma once

#include <span>
#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// Some of a problem's values that belong together, such as a pose's.
using Unknown = std::span<double>;

/// Residuals that are linear in some unknowns: `at_zero + jacobian * unknowns`.
struct LinearTerm {
  std::vector<Unknown> unknowns;
  MatrixXd jacobian;
  VectorXd at_zero;

  /// Builds a term whose residual is `now` at the unknowns' current values.
  static LinearTerm around(std::vector<Unknown> unknowns, MatrixXd jacobian, const VectorXd& now);
  /// Makes it depend on one more unknown.
  void append(Unknown unknown, const MatrixXd& by_unknown);

  [[nodiscard]] VectorXd now() const;
  [[nodiscard]] LinearTerm weighted(const MatrixXd& weights) const {
    return {unknowns, weights * jacobian, weights * at_zero};
  }
  /// Whitens the rows by the Cholesky factor of `covariance`, so each is decorrelated from those before it.
  [[nodiscard]] LinearTerm whitened(const MatrixXd& covariance) const;
};

}  // namespace triptych::nav
