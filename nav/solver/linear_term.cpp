#include "nav/solver/linear_term.h"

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

}  // namespace triptych::nav
