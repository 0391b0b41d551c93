#include "nav/correlation/stored_poses.h"

#include <algorithm>

#include "nav/correlation/blind_history.h"
#include "nav/correlation/graph_history.h"
#include "nav/correlation/split_history.h"

namespace triptych::nav {
namespace {

std::unique_ptr<ErrorHistory> historyFor(Correlations form, const std::optional<Identity>& identity) {
  if (form == Correlations::kGraph) return std::make_unique<GraphHistory>(identity ? identity->vehicle : 0);
  if (form == Correlations::kIgnored) return std::make_unique<BlindHistory>();
  if (!identity) return std::make_unique<SchmidtHistory>();
  return std::make_unique<SplitHistory>(identity->vehicle, identity->uses_maps);
}

Probe probeOf(const Filter& filter, MatrixXd on_inertial, MatrixXd on_stored) {
  return {filter.transitionOf(BlockId::inertial()), filter.covariance({BlockId::inertial()}), std::move(on_inertial),
          std::move(on_stored)};
}

/// Models a triplet update as a relative pose, good to a small fraction of the baseline and about a milliradian.
Probe tripletProbe(const Filter& filter, const std::vector<Pose>& poses) {
  constexpr double kShareOfBaseline = 0.01;
  constexpr double kTurnSigma = 1e-3;
  const double baseline_m = std::max((poses.back().position - poses.front().position).norm(), 0.1);
  Vector6d weights = Vector6d::Constant(1 / kTurnSigma);
  weights.segment<3>(kPosition).setConstant(1 / (kShareOfBaseline * baseline_m));
  MatrixXd on_stored = MatrixXd::Zero(6, 6 * std::ssize(poses));
  on_stored.rightCols<6>().diagonal() = -weights;
  return probeOf(filter, weights.asDiagonal() * MatrixXd::Identity(6, kInertialSize), std::move(on_stored));
}

}  // namespace

StoredPoses::StoredPoses(Correlations form, std::optional<Identity> identity) : history_(historyFor(form, identity)) {}

MatrixXd StoredPoses::passEpoch(Filter& filter) {
  Belief passed = filter.closeEpoch();
  history_->advance(passed.transition, passed.covariance, std::nullopt);
  smoother_.pass(passed);
  return std::move(passed.covariance);
}

void StoredPoses::keepForSmoothing(Filter& filter, const std::vector<int>& frames) {
  const MatrixXd covariance = passEpoch(filter);
  std::vector<BlockId> blocks;
  std::ranges::transform(frames, std::back_inserter(blocks), BlockId::pose);
  smoother_.keep(frames, filter.committed(blocks), covariance);
}

int StoredPoses::store(Filter& filter, const std::vector<BlockId>& poses) {
  passEpoch(filter);
  CommittedPoses committed = filter.committed(poses);
  history_->store(next_key_, committed.from_error);
  groups_[next_key_] = {.poses = std::move(committed.poses),
                        .covariance = std::move(committed.covariance),
                        .sensitivity = std::move(committed.sensitivity)};
  return next_key_++;
}

int StoredPoses::adopt(std::vector<Pose> poses, std::span<const BorrowedError> errors) {
  shared().adopt(next_key_, errors);
  groups_[next_key_] = {std::move(poses), history_->covarianceOf(next_key_), false};
  return next_key_++;
}

void StoredPoses::letGo(int key) {
  history_->letGo(key);
  groups_.at(key).is_followed = false;
}

void StoredPoses::erase(int key) {
  history_->forget(key);
  groups_.erase(key);
}

std::map<int, Matrix3d> StoredPoses::driftsOf(const Filter& filter, BlockId pose) const {
  const Matrix3d own = filter.covariance({pose}).block<3, 3>(kPosition, kPosition);
  std::map<int, Matrix3d> drifts;
  for (const auto& [key, cross] : history_->crossesOf(filter.transitionOf(pose).middleRows<3>(kPosition))) {
    const Matrix3d shared = cross.middleCols<3>(kPosition);
    drifts[key] = own + history_->covarianceOf(key).block<3, 3>(kPosition, kPosition) - shared - shared.transpose();
  }
  return drifts;
}

std::vector<BlockId> StoredPoses::recall(Filter& trial, int key) {
  Group& group = groups_.at(key);
  const JointBound bound = history_->bound(key, tripletProbe(trial, group.poses));
  group.is_independent = bound.inflation.size() == 0 && bound.cross.isZero(0);
  trial.inflateAtEpoch(bound.inflation);
  return trial.recallPoses(group.poses, bound.covariance, bound.cross, group.sensitivity);
}

Belief StoredPoses::passUpdate(Filter& trial, int key, const std::vector<BlockId>& recalled) {
  for (const BlockId block : recalled) trial.removePose(block);
  Belief passed = trial.closeEpoch();
  if (groups_.at(key).is_independent) {  // Then it acts as measurement noise, and the innovation stays white.
    const Eigen::Index size = passed.transition.cols() - groups_.at(key).covariance.cols();
    smoother_.pass(
        {.transition = passed.transition.leftCols(size), .information_vector = passed.information_vector.head(size)});
  } else {
    smoother_.cut();
  }
  return passed;
}

void StoredPoses::accept(Filter& trial, int key, const std::vector<BlockId>& recalled) {
  const Belief passed = passUpdate(trial, key, recalled);
  history_->advance(passed.transition, passed.covariance, key);
}

// The innovation and the posterior error are uncorrelated but share the measurement noise. So they are stacked as one
// error to pass through the history, and separated afterwards.
std::pair<int, VectorXd> StoredPoses::acceptKeepingInnovation(Filter& trial, int key,
                                                              const std::vector<BlockId>& recalled) {
  const Belief passed = passUpdate(trial, key, recalled);
  const auto [by_earlier, value] = passed.last.whitened();
  const Eigen::Index size = passed.covariance.rows();
  const MatrixXd both = MatrixXd::Identity(size + value.size(), size + value.size());
  MatrixXd transition(both.rows(), passed.transition.cols());
  transition << passed.transition, by_earlier;
  MatrixXd covariance = both;
  covariance.topLeftCorner(size, size) = passed.covariance;
  history_->advance(transition, covariance, key);
  history_->store(next_key_, both.bottomRows(value.size()));
  history_->advance(both.topRows(size), passed.covariance, std::nullopt);
  return {next_key_++, value};
}

void StoredPoses::learn(Filter& filter, const SharedError& innovation, const VectorXd& value) {
  const MatrixXd whole = MatrixXd::Identity(value.size(), value.size());
  const int key = adopt({}, std::array{BorrowedError{&innovation, whole}});
  const JointBound bound =
      history_->bound(key, probeOf(filter, MatrixXd::Zero(value.size(), kInertialSize), Filter::kExact * whole));
  filter.inflateAtEpoch(bound.inflation);
  filter.learn(bound.covariance, bound.cross, value);
  accept(filter, key, {});
  erase(key);
}

}  // namespace triptych::nav
