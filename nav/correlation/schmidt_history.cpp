#include "nav/correlation/schmidt_history.h"

namespace triptych::nav {
namespace {

// Covariance intersection with equal weights: whatever the correlation of two errors, their joint covariance is no
// larger than if they were independent and each twice as large.
constexpr double kIntersection = 2;

}  // namespace

MatrixXd SchmidtHistory::between(int first, int second) const {
  const auto& known = followed_.at(first).with_earlier;
  if (const auto found = known.find(second); found != known.end()) return found->second;
  return followed_.at(second).with_earlier.at(first).transpose();
}

void SchmidtHistory::advance(const MatrixXd& transition, const MatrixXd& covariance, std::optional<int> recalled) {
  const Eigen::Index size = present_covariance_.rows();
  for (auto& [key, stored] : followed_) {
    stored.with_present = transition.leftCols(size) * stored.with_present;
    if (!recalled) continue;
    if (isExact(*recalled)) {
      stored.with_present += transition.rightCols(transition.cols() - size) * between(*recalled, key);
      continue;
    }
    // The recalled error's correlation with the other stored errors is unknown too, so they are inflated as well.
    stored.with_present *= kIntersection;
    for (auto& other : stored.with_earlier) other.second *= kIntersection;
  }
  present_covariance_ = covariance;
}

void SchmidtHistory::store(int key, const MatrixXd& map) {
  Followed stored{present_covariance_ * map.transpose(), crossesOf(map)};
  stored.with_earlier[key] = map * stored.with_present;
  followed_[key] = std::move(stored);
}

void SchmidtHistory::letGo(int key) {
  MatrixXd covariance = covarianceOf(key);
  forget(key);
  let_go_[key] = std::move(covariance);
}

void SchmidtHistory::forget(int key) {
  let_go_.erase(key);
  followed_.erase(key);
  for (auto& entry : followed_) entry.second.with_earlier.erase(key);
}

JointBound SchmidtHistory::bound(int key, const Probe& /*probe*/) {
  const MatrixXd covariance = covarianceOf(key);
  if (isExact(key)) return {covariance, followed_.at(key).with_present};
  return {kIntersection * covariance, MatrixXd::Zero(present_covariance_.rows(), covariance.cols()),
          (kIntersection - 1) * present_covariance_};
}

MatrixXd SchmidtHistory::covarianceOf(int key) const {
  return isExact(key) ? followed_.at(key).with_earlier.at(key) : let_go_.at(key);
}

std::map<int, MatrixXd> SchmidtHistory::crossesOf(const MatrixXd& map) const {
  std::map<int, MatrixXd> crosses;
  for (const auto& [key, stored] : followed_) crosses[key] = map * stored.with_present;
  return crosses;
}

}  // namespace triptych::nav
