#pragma once

#include "nav/filter/filter.h"

namespace triptych::nav {

/// Carries what later updates have shown back to the poses of earlier frames (Bryson and Frazier's backward pass).
///
/// An innovation v with the covariance S corrects an earlier error e by cov(e, v) S^-1 v. Between two checkpoints those
/// sum to P b, for e's covariance P and the belief's `information_vector` b, and later ones arrive through the fold F.
/// So the correction is P a, where a = b + F' a_next.
class PoseSmoother {
 public:
  /// Takes in each of the filter's checkpoints.
  void pass(const Belief& passed);
  /// In place of that, after an update on stored poses. Those are never corrected, so its innovation repeats part of
  /// earlier ones, and nothing may be carried back across it.
  void cut() { is_linked_ = false; }
  /// Notes poses at the checkpoint just passed, whose covariance that was.
  void keep(const std::vector<int>& frames, const CommittedPoses& poses, const MatrixXd& covariance);

  [[nodiscard]] std::map<int, Pose> poses() const;

 private:
  struct Stretch {
    std::vector<int> frames;
    std::vector<Pose> poses;
    MatrixXd cross;  ///< Of their errors with the filter's, at its start.
    VectorXd information_vector;
    MatrixXd transition;  ///< To the last checkpoint within it. With no rows, the stretch ends in a cut.
  };

  std::vector<Stretch> stretches_;
  bool is_linked_ = false;
};

}  // namespace triptych::nav
