#pragma once

#include "nav/filter/filter.h"

namespace triptych::nav {

/// A fixed-interval smoother for the poses of earlier frames (the modified Bryson-Frazier backward pass).
///
/// An innovation v with the covariance S corrects an earlier error e by cov(e, v) S^-1 v. Within an epoch those sum to
/// P b, for e's covariance P and the belief's `information_vector` b. Later epochs contribute through the state
/// transition F, so the correction is P a, where a = b + F' a_next.
class PoseSmoother {
 public:
  /// Call it with the belief of each epoch that the filter closes.
  void pass(const Belief& passed);
  /// Call it instead of `pass` after an update on stored poses. Those are never corrected, so the innovation is
  /// correlated with earlier ones, and the backward pass must stop there.
  void cut() { is_linked_ = false; }
  /// Registers poses for smoothing. `covariance` is the filter's at the end of the epoch just passed.
  void keep(const std::vector<int>& frames, const CommittedPoses& poses, const MatrixXd& covariance);

  [[nodiscard]] std::map<int, Pose> poses() const;

 private:
  struct Stretch {
    std::vector<int> frames;
    std::vector<Pose> poses;
    MatrixXd cross;  ///< The cross-covariance of the poses' errors with the filter's at the stretch's start.
    VectorXd information_vector;
    MatrixXd transition;  ///< From its start to the end of its last epoch. Empty if the stretch ends in a cut.
  };

  std::vector<Stretch> stretches_;
  bool is_linked_ = false;
};

}  // namespace triptych::nav
