#pragma once

#include <map>
#include <optional>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// What an update on a stored error will roughly observe. Where a correlation is unknown, it chooses among bounds that
/// are all safe.
struct Probe {
  MatrixXd inertial_from_present;
  MatrixXd inertial_covariance;
  MatrixXd on_inertial;  ///< This and the next are the columns of whitened rows.
  MatrixXd on_stored;
};

/// A joint covariance of the present error and a stored one, which is no smaller than the true one.
struct JointBound {
  MatrixXd covariance;  ///< The stored error's.
  MatrixXd cross;       ///< The present error's with it.
  MatrixXd inflation;   ///< To be added to the present error's. Empty if the bound is exact.
};

/// Follows a filter's error from one checkpoint to the next, and knows its covariance with errors that were stored on
/// the way. The *present* error is the one at the last checkpoint. Before the first, it has no entries.
class ErrorHistory {
 public:
  virtual ~ErrorHistory() = default;

  /// The present error becomes `transition * present + noise`, where the noise is fresh and `covariance` is the
  /// result's. With `recalled`, the fold has further columns for that stored error, and the covariance rests on its
  /// last bound.
  virtual void advance(const MatrixXd& transition, const MatrixXd& covariance, std::optional<int> recalled) = 0;
  /// Stores the error `map * present`.
  virtual void store(int key, const MatrixXd& map) = 0;
  /// Stops spending time on an error at each step. It can still be bounded.
  virtual void letGo(int key) = 0;
  virtual void forget(int key) = 0;

  [[nodiscard]] virtual bool isExact(int key) const = 0;
  virtual JointBound bound(int key, const Probe& probe) = 0;
  [[nodiscard]] virtual MatrixXd covarianceOf(int key) const = 0;
  /// The known part of the covariance of `map * present` with each error that has not been let go, by key.
  [[nodiscard]] virtual std::map<int, MatrixXd> crossesOf(const MatrixXd& map) const = 0;
};

}  // namespace triptych::nav
