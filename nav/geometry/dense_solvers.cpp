#include "nav/geometry/dense_solvers.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace triptych::nav {

MatrixXd ldltSolve(const MatrixXd& matrix, const MatrixXd& right) {
  return matrix.ldlt().solve(right);
}

VectorXd ldltSolveVector(const MatrixXd& matrix, const VectorXd& right) {
  return matrix.ldlt().solve(right);
}

double reciprocalConditionOf(const MatrixXd& matrix) {
  const Eigen::LDLT<MatrixXd> factor(matrix);
  return factor.vectorD().minCoeff() > 0 ? factor.rcond() : 0;
}

MatrixXd choleskySolve(const MatrixXd& matrix, const MatrixXd& right) {
  return matrix.llt().solve(right);
}

MatrixXd whitenedBy(const MatrixXd& covariance, const MatrixXd& rows) {
  return covariance.llt().matrixL().solve(rows);
}

SymmetricEigen symmetricEigenOf(const MatrixXd& matrix) {
  const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

}  // namespace triptych::nav
