#pragma once

#include <memory>

#include "nav/correlation/error_history.h"
#include "nav/correlation/pose_smoother.h"
#include "nav/filter/filter.h"

namespace triptych::nav {

/// The navigation data of stored frames: groups of poses as the filter estimated them at one instant, and how their
/// errors are correlated with the filter's since. It serves one filter, and takes all its checkpoints.
class StoredPoses {
 public:
  enum class Form { kBounded, kGraph };

  explicit StoredPoses(Form form);

  /// Returns the group's key.
  int store(Filter& filter, const std::vector<BlockId>& poses);
  /// Stops following a group's correlations. It can still be recalled, by covariance intersection.
  void letGo(int key);
  void erase(int key);

  [[nodiscard]] bool isFollowed(int key) const { return groups_.at(key).is_followed; }
  [[nodiscard]] const std::vector<Pose>& poses(int key) const { return groups_.at(key).poses; }
  [[nodiscard]] const MatrixXd& covariance(int key) const { return groups_.at(key).covariance; }
  /// For each group that is followed: the covariance of a pose's position error less that of the group's first pose.
  [[nodiscard]] std::map<int, Matrix3d> driftsOf(const Filter& filter, BlockId pose) const;

  /// Puts a group into a copy of the filter, for an update to be tried.
  [[nodiscard]] std::vector<BlockId> recall(Filter& trial, int key) const;
  /// Takes the group out of a trial that is to become the filter. The stored poses stay as they were.
  void accept(Filter& trial, int key, const std::vector<BlockId>& recalled);

  /// From now on, later updates are carried back to these poses of the window.
  void keepForSmoothing(Filter& filter, const std::vector<int>& frames);
  [[nodiscard]] std::map<int, Pose> smoothedPoses() const { return smoother_.poses(); }

 private:
  struct Group {
    std::vector<Pose> poses;
    MatrixXd covariance;
    bool is_followed = true;
  };

  /// Returns the committed covariance.
  MatrixXd passCheckpoint(Filter& filter);

  std::unique_ptr<ErrorHistory> history_;
  PoseSmoother smoother_;
  std::map<int, Group> groups_;
  Eigen::Index checkpoint_size_ = 0;
  int next_key_ = 0;
};

}  // namespace triptych::nav
