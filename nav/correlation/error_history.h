#pragma once

#include <map>
#include <optional>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// An approximate measurement model of a coming update on a stored error. Where a correlation is unknown, it is used to
/// choose the tightest of the bounds, all of which are conservative.
struct Probe {
  MatrixXd inertial_from_present;
  MatrixXd inertial_covariance;
  MatrixXd on_inertial;  ///< This and `on_stored` are the whitened Jacobians by the two errors.
  MatrixXd on_stored;
};

/// A joint covariance of the present error and a stored one, which is no smaller than the true one.
struct JointBound {
  MatrixXd covariance;  ///< Of the stored error.
  MatrixXd cross;       ///< The cross-covariance of the present error with the stored one.
  MatrixXd inflation;   ///< To be added to the present error's covariance. Empty if the bound is exact.
};

/// Tracks the cross-covariances of a filter's error with errors that were stored earlier, from one epoch to the next.
/// The *present* error is the one at the last `Filter::closeEpoch`. Before the first epoch, it has no entries.
class ErrorHistory {
 public:
  virtual ~ErrorHistory() = default;

  /// The present error becomes `transition * present + noise`, with independent noise, and has the covariance
  /// `covariance`. With `recalled`, the state transition has further columns for that stored error, and the covariance
  /// assumes the last `bound` for it.
  virtual void advance(const MatrixXd& transition, const MatrixXd& covariance, std::optional<int> recalled) = 0;
  /// Stores the error `map * present`.
  virtual void store(int key, const MatrixXd& map) = 0;
  /// Stops updating an error's cross-covariances at each step, to save time. `bound` still works for it.
  virtual void letGo(int key) = 0;
  virtual void forget(int key) = 0;

  [[nodiscard]] virtual bool isExact(int key) const = 0;
  virtual JointBound bound(int key, const Probe& probe) = 0;
  [[nodiscard]] virtual MatrixXd covarianceOf(int key) const = 0;
  /// The known part of the covariance of `map * present` with each error that has not been let go, by key.
  [[nodiscard]] virtual std::map<int, MatrixXd> crossesOf(const MatrixXd& map) const = 0;
};

}  // namespace triptych::nav
