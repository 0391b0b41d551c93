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

void Belief::propagate(const InertialMatrix& inertial_step, const InertialMatrix& noise) {
  const MatrixXd step = inertial_step;
  mean.head<kInertialSize>() = inertial_step * mean.head<kInertialSize>();
  for (MatrixXd* map : {&transition, &sensitivity}) map->topRows(kInertialSize) = step * map->topRows(kInertialSize);
  covariance.topRows(kInertialSize) = step * covariance.topRows(kInertialSize);
  covariance.leftCols(kInertialSize) = covariance.leftCols(kInertialSize) * step.transpose();
  covariance.topLeftCorner<kInertialSize, kInertialSize>() += noise;
}

void Belief::augment(const MatrixXd& jacobian, const MatrixXd& noise) {
  const Eigen::Index size = mean.size();
  const Eigen::Index added = noise.rows();
  const MatrixXd cross = jacobian * covariance;
  mean = (VectorXd(size + added) << mean, jacobian * mean).finished();
  for (MatrixXd* map : {&transition, &sensitivity}) {
    map->conservativeResize(size + added, map->cols());
    map->bottomRows(added) = jacobian * map->topRows(size);
  }
  covariance.conservativeResize(size + added, size + added);
  covariance.bottomLeftCorner(added, size) = cross;
  covariance.topRightCorner(size, added) = cross.transpose();
  covariance.bottomRightCorner(added, added) = MatrixXd(cross * jacobian.transpose()) + noise;
}

void Belief::adjoin(const MatrixXd& cross, const MatrixXd& own_covariance) {
  const Eigen::Index size = mean.size();
  const Eigen::Index added = own_covariance.rows();
  mean.conservativeResizeLike(VectorXd::Zero(size + added));
  transition.conservativeResizeLike(MatrixXd::Zero(size + added, transition.cols() + added));
  transition.bottomRightCorner(added, added).setIdentity();
  information_vector.conservativeResizeLike(VectorXd::Zero(transition.cols()));
  sensitivity.conservativeResizeLike(MatrixXd::Zero(size + added, sensitivity.cols()));
  covariance.conservativeResize(size + added, size + added);
  covariance.topRightCorner(size, added) = cross;
  covariance.bottomLeftCorner(added, size) = cross.transpose();
  covariance.bottomRightCorner(added, added) = own_covariance;
}

void Belief::select(const std::vector<int>& indices) {
  *this = {mean(indices),   covariance(indices, indices),    transition(indices, Eigen::all), information_vector,
           std::move(last), sensitivity(indices, Eigen::all)};
}

void Belief::shear(const MatrixXd& shift, int offset) {
  mean += shift * VectorXd(mean.segment<3>(offset));
  for (MatrixXd* map : {&transition, &sensitivity, &covariance}) *map += shift * MatrixXd(map->middleRows<3>(offset));
  covariance += MatrixXd(covariance.middleCols<3>(offset)) * shift.transpose();
}

void Belief::turn(int offset, const Matrix3d& rotation) {
  mean.segment<3>(offset) = rotation * mean.segment<3>(offset);
  for (MatrixXd* map : {&transition, &sensitivity, &covariance})
    map->middleRows<3>(offset) = rotation * map->middleRows<3>(offset);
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
  MatrixXd by_earlier = rows.jacobian * MatrixXd(transition(indices, Eigen::all));
  mean += gain * surprise;
  information_vector += by_earlier.transpose() * solver.solve(surprise);
  transition -= gain * by_earlier;
  sensitivity -= gain * MatrixXd(rows.jacobian * MatrixXd(sensitivity(indices, Eigen::all)));
  last = {std::move(surprise), std::move(innovation), std::move(by_earlier)};
  // The Joseph form stays positive definite when the measurement is far more precise than the prior.
  const MatrixXd reduced = covariance - gain * cross;
  const MatrixXd leftover = MatrixXd(reduced(Eigen::all, indices)) * rows.jacobian.transpose() - gain;
  const MatrixXd posterior = reduced - leftover * gain.transpose();
  covariance = (posterior + posterior.transpose()) / 2;
}

VectorXd Belief::informationVectorOf(const Rows& rows, const std::vector<int>& indices) const {
  VectorXd information = VectorXd::Zero(mean.size());
  if (rows.empty()) return information;
  const VectorXd innovation = rows.residual - rows.jacobian * VectorXd(mean(indices));
  const VectorXd by_column =
      rows.jacobian.transpose() * ldltSolveVector(innovationCovariance(rows, covariance(indices, indices)), innovation);
  for (int i = 0; i < by_column.size(); ++i) information[indices[i]] += by_column[i];
  return information;
}

}  // namespace triptych::nav
