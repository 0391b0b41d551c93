#include "nav/correlation/blind_history.h"

namespace triptych::nav {

JointBound BlindHistory::bound(int key, const Probe& /*probe*/) {
  return {covarianceOf(key), MatrixXd::Zero(covariance_.rows(), stored_.at(key).rows())};
}

std::map<int, MatrixXd> BlindHistory::crossesOf(const MatrixXd& map) const {
  std::map<int, MatrixXd> crosses;
  for (const auto& [key, covariance] : stored_) crosses[key].setZero(map.rows(), covariance.rows());
  return crosses;
}

void BlindHistory::adopt(int key, std::span<const BorrowedError> errors) {
  const std::vector<MatrixXd> maps = stackedMaps(errors);
  MatrixXd& covariance = stored_[key] = MatrixXd::Zero(maps.front().rows(), maps.front().rows());
  for (std::size_t i = 0; i < errors.size(); ++i)
    covariance += maps[i] * errors[i].error->covariance * maps[i].transpose();
}

}  // namespace triptych::nav
