#pragma once

#include <optional>
#include <set>

#include "nav/graph/graph_problem.h"
#include "nav/solver/sparse_inverse.h"

namespace triptych::nav {

/// The prediction of some terms from the rest of a problem.
struct Prediction {
  VectorXd residuals;   ///< Their residuals at its optimum.
  MatrixXd covariance;  ///< The residuals' covariance, without the terms' own noise.
};

/// Marginal covariances from a problem's robustly weighted normal equations, with the points eliminated by the Schur
/// complement. Throws `Cancelled` or
/// `NotSolved`.
class Posterior {
 public:
  /// The problem and the progress must outlive it.
  Posterior(GraphProblem& problem, const std::set<TermId>& left_out, const Progress& progress);

  /// The marginal covariance of one unknown, or of several that share a term.
  MatrixXd covariance(const std::vector<Unknown>& unknowns);
  /// A term's residuals at the optimum.
  [[nodiscard]] VectorXd residualsOf(const LinearTerm& term) const;
  /// This costs one linear solve for each row of the terms. It must come before any `covariance`, which uses the factor
  /// up.
  [[nodiscard]] Prediction predict(std::span<const LinearTerm> terms) const;

 private:
  [[nodiscard]] std::vector<int> columnsOf(const std::vector<Unknown>& unknowns) const;

  const LeastSquares& problem_;
  const Progress& progress_;
  std::optional<SparseCholesky> factor_;
  VectorXd step_;  ///< The Gauss-Newton step to the optimum.
  std::optional<SparseInverse> inverse_;
};

}  // namespace triptych::nav
