#include "nav/filter/rows.h"

#include <Eigen/Cholesky>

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

double squaredMahalanobis(const VectorXd& error, const MatrixXd& covariance) {
  return error.dot(covariance.ldlt().solve(error));
}

}  // namespace triptych::nav
