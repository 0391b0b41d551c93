#include "nav/graph/linear_term.h"

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"

namespace triptych::nav {

LinearTerm LinearTerm::around(std::vector<Unknown> unknowns, MatrixXd jacobian, const VectorXd& now) {
  LinearTerm term{std::move(unknowns), std::move(jacobian), -now};
  term.at_zero = -term.now();
  return term;
}

void LinearTerm::append(Unknown unknown, const MatrixXd& by_unknown) {
  unknowns.push_back(unknown);
  jacobian.conservativeResize(Eigen::NoChange, jacobian.cols() + by_unknown.cols());
  jacobian.rightCols(by_unknown.cols()) = by_unknown;
}

VectorXd LinearTerm::now() const {
  VectorXd values(jacobian.cols());
  double* next = values.data();
  for (const Unknown unknown : unknowns) next = std::ranges::copy(unknown, next).out;
  return at_zero + jacobian * values;
}

LinearTerm LinearTerm::whitened(const MatrixXd& covariance) const {
  return {unknowns, whitenedBy(covariance, jacobian), whitenedBy(covariance, at_zero)};
}

LinearCost::LinearCost(LinearTerm term) : term_(std::move(term)) {
  set_num_residuals(static_cast<int>(term_.at_zero.size()));
  for (const Unknown unknown : term_.unknowns)
    mutable_parameter_block_sizes()->push_back(static_cast<int>(unknown.size()));
}

bool LinearCost::Evaluate(const double* const* blocks, double* residuals, double** jacobians) const {
  using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  Eigen::Map<VectorXd> sum(residuals, term_.at_zero.size());
  sum = term_.at_zero;
  Eigen::Index column = 0;
  for (std::size_t i = 0; i < term_.unknowns.size(); ++i) {
    const auto part = term_.jacobian.middleCols(column, std::ssize(term_.unknowns[i]));
    sum.noalias() += part * Eigen::Map<const VectorXd>(blocks[i], part.cols());
    if (jacobians != nullptr && jacobians[i] != nullptr)
      Eigen::Map<RowMajor>(jacobians[i], part.rows(), part.cols()) = part;
    column += part.cols();
  }
  return true;
}

}  // namespace triptych::nav
