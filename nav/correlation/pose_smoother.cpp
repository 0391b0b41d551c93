#include "nav/correlation/pose_smoother.h"

namespace triptych::nav {

void PoseSmoother::pass(const Belief& passed) {
  if (!is_linked_) return;
  Stretch& last = stretches_.back();
  last.information_vector += last.transition.transpose() * passed.information_vector;
  last.transition = passed.transition * last.transition;
}

void PoseSmoother::keep(const std::vector<int>& frames, const CommittedPoses& poses, const MatrixXd& covariance) {
  if (!is_linked_ && !stretches_.empty()) stretches_.back().transition.resize(0, 0);
  const Eigen::Index size = covariance.rows();
  stretches_.push_back(
      {frames, poses.poses, poses.from_error * covariance, VectorXd::Zero(size), MatrixXd::Identity(size, size)});
  is_linked_ = true;
}

std::map<int, Pose> PoseSmoother::poses() const {
  std::map<int, Pose> smoothed;
  VectorXd later;
  for (auto stretch = stretches_.rbegin(); stretch != stretches_.rend(); ++stretch) {
    const bool is_linked = later.size() > 0 && stretch->transition.size() > 0;
    later = is_linked ? VectorXd(stretch->information_vector + stretch->transition.transpose() * later)
                      : stretch->information_vector;
    const VectorXd corrections = stretch->cross * later;
    for (Eigen::Index i = 0; i < std::ssize(stretch->frames); ++i)
      smoothed[stretch->frames[i]] = corrected(stretch->poses[i], corrections.segment<6>(6 * i));
  }
  return smoothed;
}

}  // namespace triptych::nav
