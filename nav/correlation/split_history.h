#pragma once

#include <set>

#include "nav/correlation/schmidt_history.h"
#include "nav/correlation/shared_history.h"

namespace triptych::nav {

/// The bounded form for several vehicles. Every error carries its own account of where it came from, so no message
/// that is lost can matter, and the cost grows with the vehicles but not with time.
///
/// The part from the vehicles' starting errors, which holds their biases and is most of any drift, is followed exactly.
/// So is the latest noise of a vehicle whose errors are mostly new, as with GNSS. The rest is kept as a bound for each
/// origin, and two parts of one origin are joined by covariance intersection. A vehicle's own stored errors are exact
/// until it next uses one that is not.
class SplitHistory : public SharedHistory {
 public:
  /// The error at the first checkpoint is the vehicle's starting error. The noises of all that use maps count as one
  /// origin, since a map errs alike whoever reads it, and whenever.
  SplitHistory(int vehicle, bool uses_maps) : vehicle_(vehicle), uses_maps_(uses_maps) {}

  void advance(const MatrixXd& transition, const MatrixXd& covariance, std::optional<int> recalled) override;
  void store(int key, const MatrixXd& map) override;
  void letGo(int key) override;
  void forget(int key) override;
  [[nodiscard]] bool isExact(int key) const override { return exact_.isExact(key); }
  JointBound bound(int key, const Probe& probe) override;
  [[nodiscard]] MatrixXd covarianceOf(int key) const override { return stored_.at(key).covariance; }
  [[nodiscard]] std::map<int, MatrixXd> crossesOf(const MatrixXd& map) const override;

  [[nodiscard]] SharedError share(int key, const ErrorGraph::Held& held) const override;
  void adopt(int key, std::span<const BorrowedError> errors) override;

 private:
  struct Stored {
    MatrixXd covariance;
    SplitError split;
    MatrixXd from_anchor;   ///< While it is exact.
    OriginWeights weights;  ///< Of its last bound.
  };

  [[nodiscard]] int origin() const;

  [[nodiscard]] SplitError splitOf(const MatrixXd& map) const;
  [[nodiscard]] MatrixXd knownCrossWith(const Stored& stored) const;
  void setAnchor(SplitError split, Eigen::Index size);
  /// A step on which every correlation is known.
  void carry(const MatrixXd& transition, const MatrixXd& covariance, std::optional<int> recalled);
  /// Of the unstored noise, if that is much of the error `map * present`.
  void makeEventFor(const MatrixXd& map);

  int vehicle_;
  bool uses_maps_;
  int events_ = 0;
  SchmidtHistory exact_;
  /// The error after the last update that was not exact.
  SplitError anchor_;
  MatrixXd anchor_covariance_;
  MatrixXd from_anchor_;
  /// This vehicle's events since. What they and the anchor leave of the present covariance is its own noise too.
  SplitError recent_;
  MatrixXd unstored_;  ///< The covariance of the part of that which no stored error has.
  MatrixXd covariance_;
  std::map<int, Stored> stored_;
  std::set<int> followed_;
};

}  // namespace triptych::nav
