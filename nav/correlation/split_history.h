#pragma once

#include <set>

#include "nav/correlation/schmidt_history.h"
#include "nav/correlation/shared_history.h"

namespace triptych::nav {

/// The bounded form for several vehicles, by split covariance intersection. Each error records which noises it came
/// from, so lost messages do no harm, and the cost grows with the number of vehicles but not with time.
///
/// The vehicles' initial errors, which include their biases and cause most drift, are tracked exactly. So is the latest
/// noise of a vehicle whose errors are mostly recent, as with GNSS. The rest is one bound for each origin, and two
/// parts from the same origin are fused by covariance intersection. A vehicle's own stored errors stay exact until it
/// next uses an inexact one.
class SplitHistory : public SharedHistory {
 public:
  /// The error at the first epoch is the vehicle's initial error. All vehicles that use maps count as one origin of
  /// noise, because a map has the same error for every vehicle and at every time.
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
    MatrixXd from_anchor;   ///< Its Jacobian by the anchor's error. Valid while it is exact.
    OriginWeights weights;  ///< Those chosen by the last `bound`.
  };

  [[nodiscard]] int origin() const;

  [[nodiscard]] SplitError splitOf(const MatrixXd& map) const;
  [[nodiscard]] MatrixXd knownCrossWith(const Stored& stored) const;
  void setAnchor(SplitError split, Eigen::Index size);
  /// Advances by a step in which every correlation is known.
  void carry(const MatrixXd& transition, const MatrixXd& covariance, std::optional<int> recalled);
  /// Turns `unstored_` into a new noise event, if it is a significant part of the error `map * present`.
  void makeEventFor(const MatrixXd& map);

  int vehicle_;
  bool uses_maps_;
  int events_ = 0;
  SchmidtHistory exact_;
  /// The *anchor* is the error just after the last inexact update.
  SplitError anchor_;
  MatrixXd anchor_covariance_;
  MatrixXd from_anchor_;
  /// This vehicle's events since the anchor. Any covariance that neither explains is also the vehicle's own noise.
  SplitError recent_;
  MatrixXd unstored_;  ///< The covariance of the own noise that is in no stored error yet.
  MatrixXd covariance_;
  std::map<int, Stored> stored_;
  std::set<int> followed_;
};

}  // namespace triptych::nav
