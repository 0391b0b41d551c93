#include "nav/correlation/schmidt_history.h"

namespace triptych::nav {

MatrixXd SchmidtHistory::between(int first, int second) const {
  const auto& known = stored_.at(first).with_earlier;
  if (const auto found = known.find(second); found != known.end()) return found->second;
  return stored_.at(second).with_earlier.at(first).transpose();
}

void SchmidtHistory::advance(const MatrixXd& fold, const MatrixXd& covariance, std::optional<int> recalled) {
  const Eigen::Index size = present_covariance_.rows();
  for (auto& [key, stored] : stored_) {
    stored.with_present = fold.leftCols(size) * stored.with_present;
    if (recalled) stored.with_present += fold.rightCols(fold.cols() - size) * between(*recalled, key);
  }
  present_covariance_ = covariance;
}

void SchmidtHistory::store(int key, const MatrixXd& map) {
  Stored stored{present_covariance_ * map.transpose(), crossesOf(map)};
  stored.with_earlier[key] = map * stored.with_present;
  stored_[key] = std::move(stored);
}

void SchmidtHistory::forget(int key) {
  stored_.erase(key);
  for (auto& entry : stored_) entry.second.with_earlier.erase(key);
}

std::map<int, MatrixXd> SchmidtHistory::crossesOf(const MatrixXd& map) const {
  std::map<int, MatrixXd> crosses;
  for (const auto& [key, stored] : stored_) crosses[key] = map * stored.with_present;
  return crosses;
}

void SchmidtHistory::inflate(double factor) {
  present_covariance_ *= factor;
  for (auto& entry : stored_) {
    entry.second.with_present *= factor;
    for (auto& other : entry.second.with_earlier) other.second *= factor;
  }
}

}  // namespace triptych::nav
