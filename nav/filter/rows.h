#pragma once

#include "nav/filter/state.h"

namespace triptych::nav {

/// A linearised measurement: `residual = jacobian * error + noise`, whitened so that the noise is N(0, I).
struct Rows {
  std::vector<BlockId> blocks;  ///< The blocks that the Jacobian's columns stand for, in order.
  MatrixXd jacobian;
  VectorXd residual;

  [[nodiscard]] bool empty() const { return residual.size() == 0; }
};

/// Measurement compression: the fewest rows with `jacobian' jacobian = information` and `jacobian' residual =
/// gradient`. Unobserved directions get no row.
Rows rowsFromInformation(std::vector<BlockId> blocks, MatrixXd information, VectorXd gradient);

/// Both sets of rows as one. A block that they share is named twice.
Rows stacked(const Rows& first, const Rows& second);

/// The covariance of the rows' residual, given that of their blocks.
MatrixXd innovationCovariance(const Rows& rows, const MatrixXd& covariance);

/// `error' covariance^-1 error`.
double squaredMahalanobis(const VectorXd& error, const MatrixXd& covariance);

/// A matrix L with `L L' = covariance`, which may be singular.
MatrixXd rootOf(const MatrixXd& covariance);

}  // namespace triptych::nav
