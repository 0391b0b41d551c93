#pragma once

#include <memory>

#include "nav/correlation/correlations.h"
#include "nav/correlation/pose_smoother.h"
#include "nav/correlation/shared_history.h"
#include "nav/filter/filter.h"

namespace triptych::nav {

/// A vehicle's place among others.
struct Identity {
  int vehicle = 0;
  /// Vehicles that fix on maps may share the maps' errors, cell by cell.
  bool uses_maps = false;
};

/// The navigation data of stored frames: groups of poses as a filter estimated them at one instant, and how their
/// errors are correlated with this filter's. It serves one filter, and takes all its checkpoints.
class StoredPoses {
 public:
  /// With an identity, groups can be shared with other vehicles.
  explicit StoredPoses(Correlations form, std::optional<Identity> identity = {});

  /// Marks the filter's present error as its starting error. Call it before any update, if groups are to be shared.
  void begin(Filter& filter) { passEpoch(filter); }
  /// Returns the group's key.
  int store(Filter& filter, const std::vector<BlockId>& poses);
  /// Stops following a group's correlations. It can still be recalled.
  void letGo(int key);
  void erase(int key);

  [[nodiscard]] bool isFollowed(int key) const { return groups_.at(key).is_followed; }
  /// If not, to recall it widens the filter's covariance.
  [[nodiscard]] bool isExact(int key) const { return history_->isExact(key); }
  [[nodiscard]] const std::vector<Pose>& poses(int key) const { return groups_.at(key).poses; }
  [[nodiscard]] const MatrixXd& covariance(int key) const { return groups_.at(key).covariance; }
  /// For each group that is followed: the covariance of a pose's position error less that of the group's first pose.
  [[nodiscard]] std::map<int, Matrix3d> driftsOf(const Filter& filter, BlockId pose) const;

  /// Puts a group into a copy of the filter, for an update to be tried.
  [[nodiscard]] std::vector<BlockId> recall(Filter& trial, int key);
  /// Takes the group out of a trial that is to become the filter. The stored poses stay as they were.
  void accept(Filter& trial, int key, const std::vector<BlockId>& recalled);

  /// The rest of this paragraph needs an identity.
  [[nodiscard]] SharedHistory& shared() { return dynamic_cast<SharedHistory&>(*history_); }
  /// Stores other vehicles' poses, given in this filter's world, as a group that is not followed.
  int adopt(std::vector<Pose> poses, std::span<const BorrowedError> errors);
  /// As `accept`, and stores the error that is the update's whitened innovation. Returns its key and its value.
  std::pair<int, VectorXd> acceptKeepingInnovation(Filter& trial, int key, const std::vector<BlockId>& recalled);
  /// Corrects the filter by another vehicle's innovation, as one filter over both would have.
  void learn(Filter& filter, const SharedError& innovation, const VectorXd& value);

  /// From now on, later updates are carried back to these poses of the window.
  void keepForSmoothing(Filter& filter, const std::vector<int>& frames);
  [[nodiscard]] std::map<int, Pose> smoothedPoses() const { return smoother_.poses(); }

 private:
  struct Group {
    std::vector<Pose> poses;
    MatrixXd covariance;
    bool is_followed = true;
    bool is_independent = false;  ///< Of the filter's error, when it was last recalled.
  };

  /// Returns the committed covariance.
  MatrixXd passEpoch(Filter& filter);
  Belief passUpdate(Filter& trial, int key, const std::vector<BlockId>& recalled);

  std::unique_ptr<ErrorHistory> history_;
  PoseSmoother smoother_;
  std::map<int, Group> groups_;
  int next_key_ = 0;
};

}  // namespace triptych::nav
