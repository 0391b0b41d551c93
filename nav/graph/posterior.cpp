#include "nav/graph/posterior.h"

#include <Eigen/SparseCore>

#include "nav/solver/normal_equations.h"

namespace triptych::nav {

Posterior::Posterior(GraphProblem& problem, const std::set<TermId>& left_out, const Progress& progress)
    : problem_(problem.leastSquares()), progress_(progress) {
  constexpr double kLeastDamping = 1e-16;
  constexpr double kMostDamping = 1e-11;
  problem.leastSquares().update();
  NormalEquations equations(problem.leastSquares(), left_out);
  factor_.emplace(equations.matrix());
  // Hours of drift are held so weakly that rounding can leave the matrix indefinite, until it is damped a little.
  for (double damping = 0;; damping = std::max(10 * damping, kLeastDamping)) {
    if (damping > kMostDamping) throw NotSolved("the adjustment's equations are singular");
    equations.sum(damping, progress);
    if (!equations.gradient().allFinite()) throw NotSolved("the adjustment has no finite Jacobian");
    // A heading that is 180 degrees wrong has a zero Jacobian, and an unknown that is held has no rows.
    equations.matrix().addToDiagonal(VectorXd::Constant(equations.gradient().size(), 1e-9));
    if (factor_->factorise(equations.matrix())) break;
  }
  step_ = -factor_->solve(equations.gradient());
}

std::vector<int> Posterior::columnsOf(const std::vector<Unknown>& unknowns) const {
  std::vector<int> columns;
  for (const Unknown unknown : unknowns) {
    for (int i = 0; i < std::ssize(unknown); ++i) columns.push_back(problem_.columnOf(unknown) + i);
  }
  return columns;
}

MatrixXd Posterior::covariance(const std::vector<Unknown>& unknowns) {
  if (!inverse_) {
    inverse_.emplace(std::move(factor_.value()), progress_);
    factor_.reset();
  }
  const std::vector<int> columns = columnsOf(unknowns);
  return MatrixXd::NullaryExpr(std::ssize(columns), std::ssize(columns),
                               [&](Eigen::Index i, Eigen::Index j) { return (*inverse_)(columns[i], columns[j]); });
}

VectorXd Posterior::residualsOf(const LinearTerm& term) const {
  return term.now() + term.jacobian * VectorXd(step_(columnsOf(term.unknowns)));
}

Prediction Posterior::predict(std::span<const LinearTerm> terms) const {
  constexpr Eigen::Index kAtOnce = 16;
  std::vector<Eigen::Triplet<double>> entries;
  std::vector<double> now;
  for (const LinearTerm& term : terms) {
    const std::vector<int> columns = columnsOf(term.unknowns);
    const VectorXd values = residualsOf(term);
    for (Eigen::Index row = 0; row < values.size(); ++row) {
      for (Eigen::Index i = 0; i < std::ssize(columns); ++i)
        entries.emplace_back(columns[i], static_cast<int>(now.size()), term.jacobian(row, i));
      now.push_back(values[row]);
    }
  }
  Eigen::SparseMatrix<double> rows(step_.size(), std::ssize(now));
  rows.setFromTriplets(entries.begin(), entries.end());
  Prediction prediction{Eigen::Map<VectorXd>(now.data(), rows.cols()), MatrixXd(rows.cols(), rows.cols())};
  for (Eigen::Index first = 0; first < rows.cols(); first += kAtOnce) {
    progress_.throwIfCancelled();
    const Eigen::Index count = std::min(kAtOnce, rows.cols() - first);
    prediction.covariance.middleCols(first, count) =
        rows.transpose() * factor_.value().solve(rows.middleCols(first, count));
  }
  return prediction;
}

}  // namespace triptych::nav
