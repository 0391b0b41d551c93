#include "nav/correlation/pose_smoother.h"

namespace triptych::nav {

void PoseSmoother::pass(const Belief& passed) {
  if (!is_linked_) return;
  Stretch& last = stretches_.back();
  last.news += last.fold.transpose() * passed.news;
  last.fold = passed.fold * last.fold;
}

void PoseSmoother::keep(const std::vector<int>& frames, const CommittedPoses& poses, const MatrixXd& covariance) {
  if (!is_linked_ && !stretches_.empty()) stretches_.back().fold.resize(0, 0);
  const Eigen::Index size = covariance.rows();
  stretches_.push_back(
      {frames, poses.poses, poses.from_error * covariance, VectorXd::Zero(size), MatrixXd::Identity(size, size)});
  is_linked_ = true;
}

std::map<int, Pose> PoseSmoother::poses() const {
  std::map<int, Pose> smoothed;
  VectorXd later;
  for (auto stretch = stretches_.rbegin(); stretch != stretches_.rend(); ++stretch) {
    const bool is_linked = later.size() > 0 && stretch->fold.size() > 0;
    later = is_linked ? VectorXd(stretch->news + stretch->fold.transpose() * later) : stretch->news;
    const VectorXd corrections = stretch->cross * later;
    for (Eigen::Index i = 0; i < std::ssize(stretch->frames); ++i)
      smoothed[stretch->frames[i]] = corrected(stretch->poses[i], corrections.segment<6>(6 * i));
  }
  return smoothed;
}

}  // namespace triptych::nav
