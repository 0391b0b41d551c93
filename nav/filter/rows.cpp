#include "nav/filter/rows.h"

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"

namespace triptych::nav {

// Cholesky with pivoting on the remaining diagonal. Eigen's LDLT pivots on the original one, and so cannot tell rank.
Rows rowsFromInformation(std::vector<BlockId> blocks, MatrixXd information, VectorXd gradient) {
  constexpr double kRoundingShare = 1e-10;
  const Eigen::Index size = gradient.size();
  const VectorXd original = information.diagonal().cwiseMax(1e-12);
  MatrixXd jacobian(size, size);
  VectorXd residual(size);
  Eigen::Index rank = 0;
  for (; rank < size; ++rank) {
    Eigen::Index pivot = 0;
    if (!(information.diagonal().cwiseQuotient(original).maxCoeff(&pivot) > kRoundingShare)) break;
    const double root = std::sqrt(information(pivot, pivot));
    const VectorXd row = information.col(pivot) / root;
    jacobian.row(rank) = row;
    residual(rank) = gradient(pivot) / root;
    information.noalias() -= row * row.transpose();
    gradient -= row * residual(rank);
  }
  return {std::move(blocks), jacobian.topRows(rank), residual.head(rank)};
}

Rows stacked(const Rows& first, const Rows& second) {
  if (first.empty() || second.empty()) return first.empty() ? second : first;
  const Eigen::Index count = first.residual.size() + second.residual.size();
  Rows both{first.blocks, MatrixXd::Zero(count, first.jacobian.cols() + second.jacobian.cols()), VectorXd(count)};
  both.blocks.insert(both.blocks.end(), second.blocks.begin(), second.blocks.end());
  both.jacobian.topLeftCorner(first.jacobian.rows(), first.jacobian.cols()) = first.jacobian;
  both.jacobian.bottomRightCorner(second.jacobian.rows(), second.jacobian.cols()) = second.jacobian;
  both.residual << first.residual, second.residual;
  return both;
}

MatrixXd innovationCovariance(const Rows& rows, const MatrixXd& covariance) {
  MatrixXd result = rows.jacobian * covariance * rows.jacobian.transpose();
  result.diagonal().array() += 1;
  return result;
}

double squaredMahalanobis(const VectorXd& error, const MatrixXd& covariance) {
  return error.dot(ldltSolveVector(covariance, error));
}

MatrixXd rootOf(const MatrixXd& covariance) {
  const Eigen::LDLT<MatrixXd> factor(covariance);
  const MatrixXd lower = factor.matrixL();
  return factor.transpositionsP().transpose() * MatrixXd(lower * factor.vectorD().cwiseMax(0).cwiseSqrt().asDiagonal());
}

}  // namespace triptych::nav
