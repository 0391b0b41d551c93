#include "nav/filter/belief.h"

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"

namespace triptych::nav {

std::pair<MatrixXd, VectorXd> Innovation::whitened() const {
  const Eigen::LDLT<MatrixXd> parts(covariance);
  MatrixXd whitening = parts.transpositionsP() * MatrixXd::Identity(value.size(), value.size());
  parts.matrixL().solveInPlace(whitening);
  whitening = parts.vectorD().cwiseSqrt().cwiseInverse().asDiagonal() * whitening;
  return {whitening * by_earlier, whitening * value};
}

void Belief::propagate(const InertialMatrix& transition, const InertialMatrix& noise) {
  const MatrixXd step = transition;
  mean.head<kInertialSize>() = transition * mean.head<kInertialSize>();
  fold.topRows(kInertialSize) = step * fold.topRows(kInertialSize);
  covariance.topRows(kInertialSize) = step * covariance.topRows(kInertialSize);
  covariance.leftCols(kInertialSize) = covariance.leftCols(kInertialSize) * step.transpose();
  covariance.topLeftCorner<kInertialSize, kInertialSize>() += noise;
}

void Belief::augment(const MatrixXd& jacobian, const MatrixXd& noise) {
  const Eigen::Index size = mean.size();
  const Eigen::Index added = noise.rows();
  const MatrixXd cross = jacobian * covariance;
  mean = (VectorXd(size + added) << mean, jacobian * mean).finished();
  fold.conservativeResize(size + added, fold.cols());
  fold.bottomRows(added) = jacobian * fold.topRows(size);
  covariance.conservativeResize(size + added, size + added);
  covariance.bottomLeftCorner(added, size) = cross;
  covariance.topRightCorner(size, added) = cross.transpose();
  covariance.bottomRightCorner(added, added) = MatrixXd(cross * jacobian.transpose()) + noise;
}

void Belief::adjoin(const MatrixXd& cross, const MatrixXd& own_covariance) {
  const Eigen::Index size = mean.size();
  const Eigen::Index added = own_covariance.rows();
  mean.conservativeResizeLike(VectorXd::Zero(size + added));
  fold.conservativeResizeLike(MatrixXd::Zero(size + added, fold.cols() + added));
  fold.bottomRightCorner(added, added).setIdentity();
  news.conservativeResizeLike(VectorXd::Zero(fold.cols()));
  covariance.conservativeResize(size + added, size + added);
  covariance.topRightCorner(size, added) = cross;
  covariance.bottomLeftCorner(added, size) = cross.transpose();
  covariance.bottomRightCorner(added, added) = own_covariance;
}

void Belief::select(const std::vector<int>& indices) {
  *this = {mean(indices), covariance(indices, indices), fold(indices, Eigen::all), news, std::move(last)};
}

void Belief::shear(const MatrixXd& shift) {
  mean += shift * VectorXd(mean.segment<3>(kAttitude));
  fold += shift * MatrixXd(fold.middleRows<3>(kAttitude));
  covariance += shift * MatrixXd(covariance.middleRows<3>(kAttitude));
  covariance += MatrixXd(covariance.middleCols<3>(kAttitude)) * shift.transpose();
}

void Belief::turn(int offset, const Matrix3d& rotation) {
  mean.segment<3>(offset) = rotation * mean.segment<3>(offset);
  fold.middleRows<3>(offset) = rotation * fold.middleRows<3>(offset);
  covariance.middleRows<3>(offset) = rotation * covariance.middleRows<3>(offset);
  covariance.middleCols<3>(offset) = covariance.middleCols<3>(offset) * rotation.transpose();
}

void Belief::condition(const Rows& rows, const std::vector<int>& indices) {
  if (rows.empty()) return;
  const MatrixXd cross = rows.jacobian * MatrixXd(covariance(indices, Eigen::all));
  MatrixXd innovation = MatrixXd(cross(Eigen::all, indices)) * rows.jacobian.transpose();
  innovation.diagonal().array() += 1;
  const Eigen::LDLT<MatrixXd> solver(innovation);
  const MatrixXd gain = solver.solve(cross).transpose();
  VectorXd surprise = rows.residual - rows.jacobian * VectorXd(mean(indices));
  MatrixXd by_earlier = rows.jacobian * MatrixXd(fold(indices, Eigen::all));
  mean += gain * surprise;
  news += by_earlier.transpose() * solver.solve(surprise);
  fold -= gain * by_earlier;
  last = {std::move(surprise), std::move(innovation), std::move(by_earlier)};
  // Joseph's form: it stays positive when the rows are far more certain than the prior.
  const MatrixXd reduced = covariance - gain * cross;
  const MatrixXd leftover = MatrixXd(reduced(Eigen::all, indices)) * rows.jacobian.transpose() - gain;
  const MatrixXd posterior = reduced - leftover * gain.transpose();
  covariance = (posterior + posterior.transpose()) / 2;
}

VectorXd Belief::pullOf(const Rows& rows, const std::vector<int>& indices) const {
  VectorXd pull = VectorXd::Zero(mean.size());
  if (rows.empty()) return pull;
  const VectorXd innovation = rows.residual - rows.jacobian * VectorXd(mean(indices));
  const VectorXd by_column =
      rows.jacobian.transpose() * ldltSolveVector(innovationCovariance(rows, covariance(indices, indices)), innovation);
  for (int i = 0; i < by_column.size(); ++i) pull[indices[i]] += by_column[i];
  return pull;
}

}  // namespace triptych::nav
