#include "nav/aids/cooperative/central_filter.h"

#include <utility>

#include "nav/aids/cooperative/shared_update.h"
#include "nav/geometry/rotation.h"

namespace triptych::nav {

CentralFilter::CentralFilter(std::vector<Filter*> filters) : filters_(std::move(filters)), entries_(filters_.size()) {
  for (int vehicle = 0; vehicle < std::ssize(filters_); ++vehicle) prepare(vehicle);
}

std::vector<int> CentralFilter::allot(Eigen::Index count) {
  constexpr Eigen::Index kGrowth = 48;
  if (std::ssize(free_) < count) {
    const Eigen::Index size = joint_.rows() + std::max(count, kGrowth);
    for (Eigen::Index entry = joint_.rows(); entry < size; ++entry) free_.push_back(static_cast<int>(entry));
    joint_.conservativeResizeLike(MatrixXd::Zero(size, size));
  }
  std::vector<int> entries(free_.end() - count, free_.end());
  free_.resize(free_.size() - count);
  return entries;
}

/// `rows` are the new error's covariances with all that was held before.
void CentralFilter::replace(std::vector<int>& entries, const MatrixXd& rows, const MatrixXd& covariance) {
  free_.insert(free_.end(), entries.begin(), entries.end());
  entries = allot(covariance.rows());
  joint_(entries, Eigen::seqN(0, rows.cols())) = rows;
  joint_(Eigen::seqN(0, rows.cols()), entries) = rows.transpose();
  joint_(entries, entries) = covariance;
}

void CentralFilter::prepare(int vehicle) {
  const Belief passed = filters_[vehicle]->closeEpoch();
  replace(entries_[vehicle], passed.transition * MatrixXd(joint_(entries_[vehicle], Eigen::all)), passed.covariance);
}

void CentralFilter::spread(int vehicle) {
  spread(vehicle, joint_(entries_[vehicle], Eigen::all));
}

// Any error e becomes e - cov(e, v) v, for the whitened innovation v.
void CentralFilter::spread(int vehicle, const MatrixXd& observed_with_all) {
  const Belief passed = filters_[vehicle]->closeEpoch();
  const auto [by_observed, value] = passed.last.whitened();
  const MatrixXd with_innovation = (by_observed * observed_with_all).transpose();
  joint_.noalias() -= with_innovation * with_innovation.transpose();
  const MatrixXd own_rows = passed.transition * observed_with_all;
  std::vector<int> own_entries;
  replace(own_entries, own_rows, passed.covariance);
  free_.insert(free_.end(), entries_[vehicle].begin(), entries_[vehicle].end());
  entries_[vehicle] = own_entries;

  for (int other = 0; other < std::ssize(filters_); ++other) {
    if (other == vehicle) continue;
    std::vector<int>& entries = entries_[other];
    filters_[other]->learn(MatrixXd::Identity(value.size(), value.size()), with_innovation(entries, Eigen::all), value);
    // The state transition is a shear times [I, -cov(e, v)]. Its first columns stay valid when noise has been added
    // during the epoch.
    const Belief learnt = filters_[other]->closeEpoch();
    replace(entries, learnt.transition.leftCols(std::ssize(entries)) * MatrixXd(joint_(entries, Eigen::all)),
            learnt.covariance);
  }
  for (auto& [frame, held] : held_) {
    const Vector6d step = held.from_entries * Vector6d(MatrixXd(with_innovation(held.entries, Eigen::all)) * value);
    const Pose before = std::exchange(held.pose, corrected(held.pose, step));
    held.from_entries = carriedError(before, held.pose) * held.from_entries;  // As in `Filter::carryRotationAlong`.
  }
}

void CentralFilter::keep(const FrameOfVehicle& frame) {
  prepare(frame.vehicle);
  const CommittedPoses poses = filters_[frame.vehicle]->committed({BlockId::pose(frame.frame)});
  Held& held = held_[frame] = {poses.poses.front(), {}};
  replace(held.entries, poses.from_error * MatrixXd(joint_(entries_[frame.vehicle], Eigen::all)), poses.covariance);
}

void CentralFilter::drop(const FrameOfVehicle& frame) {
  const std::vector<int> entries = held_.extract(frame).mapped().entries;
  free_.insert(free_.end(), entries.begin(), entries.end());
}

UpdateRecord CentralFilter::apply(const SharedTriplet& frames, std::vector<Track> tracks, const Camera& camera,
                                  const TripletOptions& options) {
  const int vehicle = frames[2].vehicle;
  prepare(vehicle);
  Filter trial = *filters_[vehicle];
  const Eigen::Index size = std::ssize(entries_[vehicle]);
  std::vector<int> entries = entries_[vehicle];
  MatrixXd turn = MatrixXd::Identity(size + 18, size + 18);
  std::vector<Pose> poses;
  for (const FrameOfVehicle& frame : frames) {
    const Pose own_from_other = trial.world().from(filters_[frame.vehicle]->world());
    const Held& held = held_.at(frame);
    turn.block<6, 6>(std::ssize(entries), std::ssize(entries)) = turnOfErrors(own_from_other, 1) * held.from_entries;
    poses.push_back(own_from_other * held.pose);
    entries.insert(entries.end(), held.entries.begin(), held.entries.end());
  }
  const MatrixXd with_all = turn * MatrixXd(joint_(entries, Eigen::all));
  const MatrixXd prior = MatrixXd(with_all(Eigen::all, entries)) * turn.transpose();
  const std::vector<BlockId> sent =
      trial.recallPoses(poses, prior.bottomRightCorner(18, 18), prior.topRightCorner(size, 18));
  TripletUpdate update =
      tryTriplet(trial, {{0, 1, 2}, {sent[0], sent[1], sent[2]}, std::move(tracks)}, camera, options);
  if (!update.record.accepted) return update.record;
  for (const BlockId block : sent) update.filter.removePose(block);
  *filters_[vehicle] = std::move(update.filter);
  spread(vehicle, with_all);
  return update.record;
}

}  // namespace triptych::nav
