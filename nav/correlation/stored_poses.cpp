#include "nav/correlation/stored_poses.h"

#include "nav/correlation/graph_history.h"
#include "nav/correlation/schmidt_history.h"

namespace triptych::nav {
namespace {

// Covariance intersection with equal weights: whatever the correlation of two errors, their joint covariance is no
// larger than if they were independent and each twice as large.
constexpr double kIntersection = 2;

}  // namespace

StoredPoses::StoredPoses(Form form) {
  if (form == Form::kGraph) {
    history_ = std::make_unique<GraphHistory>();
  } else {
    history_ = std::make_unique<SchmidtHistory>();
  }
}

MatrixXd StoredPoses::passCheckpoint(Filter& filter) {
  Belief passed = filter.checkpoint();
  history_->advance(passed.fold, passed.covariance, std::nullopt);
  smoother_.pass(passed);
  checkpoint_size_ = passed.mean.size();
  return std::move(passed.covariance);
}

void StoredPoses::keepForSmoothing(Filter& filter, const std::vector<int>& frames) {
  const MatrixXd covariance = passCheckpoint(filter);
  std::vector<BlockId> blocks;
  std::ranges::transform(frames, std::back_inserter(blocks), BlockId::pose);
  smoother_.keep(frames, filter.committed(blocks), covariance);
}

int StoredPoses::store(Filter& filter, const std::vector<BlockId>& poses) {
  passCheckpoint(filter);
  CommittedPoses committed = filter.committed(poses);
  history_->store(next_key_, committed.from_error);
  groups_[next_key_] = {std::move(committed.poses), std::move(committed.covariance)};
  return next_key_++;
}

void StoredPoses::letGo(int key) {
  history_->forget(key);
  groups_.at(key).is_followed = false;
}

void StoredPoses::erase(int key) {
  history_->forget(key);
  groups_.erase(key);
}

std::map<int, Matrix3d> StoredPoses::driftsOf(const Filter& filter, BlockId pose) const {
  const Matrix3d own = filter.covariance({pose}).block<3, 3>(kPosition, kPosition);
  std::map<int, Matrix3d> drifts;
  for (const auto& [key, cross] : history_->crossesOf(filter.foldOf(pose).middleRows<3>(kPosition))) {
    const Matrix3d shared = cross.middleCols<3>(kPosition);
    drifts[key] = own + history_->covarianceOf(key).block<3, 3>(kPosition, kPosition) - shared - shared.transpose();
  }
  return drifts;
}

std::vector<BlockId> StoredPoses::recall(Filter& trial, int key) const {
  const Group& group = groups_.at(key);
  if (group.is_followed) return trial.recallPoses(group.poses, history_->covarianceOf(key), history_->crossWith(key));
  trial.inflate(kIntersection);
  return trial.recallPoses(group.poses, kIntersection * group.covariance,
                           MatrixXd::Zero(checkpoint_size_, group.covariance.cols()));
}

void StoredPoses::accept(Filter& trial, int key, const std::vector<BlockId>& recalled) {
  for (const BlockId block : recalled) trial.removePose(block);
  const Belief passed = trial.checkpoint();
  smoother_.cut();
  if (isFollowed(key)) {
    history_->advance(passed.fold, passed.covariance, key);
  } else {
    // The group's correlation with the other stored errors is unknown too, so the bound must take them in.
    history_->inflate(kIntersection);
    history_->advance(passed.fold.leftCols(checkpoint_size_), passed.covariance, std::nullopt);
  }
  checkpoint_size_ = passed.mean.size();
}

}  // namespace triptych::nav
