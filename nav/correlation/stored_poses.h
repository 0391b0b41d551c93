#pragma once

#include <memory>

#include "nav/correlation/correlations.h"
#include "nav/correlation/pose_smoother.h"
#include "nav/correlation/shared_history.h"
#include "nav/filter/filter.h"

namespace triptych::nav {

/// Identifies a vehicle within a cooperating group.
struct Identity {
  int vehicle = 0;
  /// Vehicles that take fixes from maps may have correlated errors, through the maps' own errors.
  bool uses_maps = false;
};

/// Stored camera poses for loop closure and cooperative updates: groups of poses as a filter estimated them at one
/// instant, with their cross-covariances to this filter's error. It serves one filter and must see all its epochs.
class StoredPoses {
 public:
  /// With an identity, groups can be shared with other vehicles.
  explicit StoredPoses(Correlations form, std::optional<Identity> identity = {});

  /// Marks the filter's present error as its starting error. Call it before any update, if groups are to be shared.
  void begin(Filter& filter) { passEpoch(filter); }
  /// Returns the group's key.
  int store(Filter& filter, const std::vector<BlockId>& poses);
  /// Stops tracking a group's cross-covariances. It can still be recalled.
  void letGo(int key);
  void erase(int key);

  [[nodiscard]] bool isFollowed(int key) const { return groups_.at(key).is_followed; }
  /// Whether its cross-covariance is known. If not, recalling it inflates the filter's covariance.
  [[nodiscard]] bool isExact(int key) const { return history_->isExact(key); }
  [[nodiscard]] const std::vector<Pose>& poses(int key) const { return groups_.at(key).poses; }
  [[nodiscard]] const MatrixXd& covariance(int key) const { return groups_.at(key).covariance; }
  /// For each followed group, the covariance of the drift: `pose`'s position error minus that of the group's first
  /// pose.
  [[nodiscard]] std::map<int, Matrix3d> driftsOf(const Filter& filter, BlockId pose) const;

  /// Adds a group's poses to the state of a copy of the filter, so that an update can be tried.
  [[nodiscard]] std::vector<BlockId> recall(Filter& trial, int key);
  /// Marginalises the group out of a trial that is to replace the filter. The stored poses are not corrected.
  void accept(Filter& trial, int key, const std::vector<BlockId>& recalled);

  /// This, `adopt`, `acceptKeepingInnovation` and `learn` need an `Identity`.
  [[nodiscard]] SharedHistory& shared() { return dynamic_cast<SharedHistory&>(*history_); }
  /// Stores other vehicles' poses, given in this filter's world, as a group that is not followed.
  int adopt(std::vector<Pose> poses, std::span<const BorrowedError> errors);
  /// As `accept`, but also stores the update's whitened innovation as an error. Returns its key and its value.
  std::pair<int, VectorXd> acceptKeepingInnovation(Filter& trial, int key, const std::vector<BlockId>& recalled);
  /// Corrects the filter with another vehicle's innovation, as a centralised filter over both would.
  void learn(Filter& filter, const SharedError& innovation, const VectorXd& value);

  /// Registers these poses of the window, so that later updates correct them in `smoothedPoses`.
  void keepForSmoothing(Filter& filter, const std::vector<int>& frames);
  [[nodiscard]] std::map<int, Pose> smoothedPoses() const { return smoother_.poses(); }

 private:
  struct Group {
    std::vector<Pose> poses;
    MatrixXd covariance;
    bool is_followed = true;
    bool is_independent = false;  ///< Whether it was uncorrelated with the filter's error when last recalled.
    MatrixXd sensitivity;         ///< To this filter's consider parameters. Empty for another vehicle's poses.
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
