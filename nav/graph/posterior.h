#pragma once

#include <optional>
#include <set>

#include "nav/graph/graph_problem.h"
#include "nav/graph/sparse_inverse.h"

namespace triptych::nav {

/// What the rest of a problem says of some terms.
struct Prediction {
  VectorXd residuals;   ///< Their residuals at its optimum.
  MatrixXd covariance;  ///< Of those, without the terms' own noise.
};

/// A problem's normal equations where it stands, robustly weighted, with the points eliminated. Ceres's own covariance
/// factorises the whole Jacobian, which is far slower. Throws `Cancelled` or `NotSolved`.
class Posterior {
 public:
  /// The problem and the progress must outlive it.
  Posterior(GraphProblem& problem, const std::set<ceres::ResidualBlockId>& left_out, const Progress& progress);

  /// Of one unknown, or of several that a term joins.
  MatrixXd covariance(const std::vector<Unknown>& unknowns);
  /// It costs a solve for each of their rows.
  [[nodiscard]] Prediction predict(std::span<const LinearTerm> terms) const;

 private:
  [[nodiscard]] std::vector<int> columnsOf(const std::vector<Unknown>& unknowns) const;

  const double* first_value_;
  const Progress& progress_;
  SparseFactor factor_;
  VectorXd step_;  ///< To the optimum.
  std::optional<SparseInverse> inverse_;
};

}  // namespace triptych::nav
