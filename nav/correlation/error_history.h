#pragma once

#include <map>
#include <optional>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// Follows a filter's error from one checkpoint to the next, and knows its covariance with errors that were stored on
/// the way. The *present* error is the one at the last checkpoint. Before the first, it has no entries.
class ErrorHistory {
 public:
  virtual ~ErrorHistory() = default;

  /// The present error becomes `fold * present + noise`, where the noise is fresh and `covariance` is the result's.
  /// With `recalled`, the fold has further columns for that stored error.
  virtual void advance(const MatrixXd& fold, const MatrixXd& covariance, std::optional<int> recalled) = 0;
  /// Stores the error `map * present`.
  virtual void store(int key, const MatrixXd& map) = 0;
  virtual void forget(int key) = 0;

  [[nodiscard]] virtual MatrixXd covarianceOf(int key) const = 0;
  /// The covariance of the present error with a stored one.
  [[nodiscard]] virtual MatrixXd crossWith(int key) const = 0;
  /// The covariance of `map * present` with every stored error, by key.
  [[nodiscard]] virtual std::map<int, MatrixXd> crossesOf(const MatrixXd& map) const = 0;
  /// Multiplies every covariance, as covariance intersection asks.
  virtual void inflate(double factor) = 0;
};

}  // namespace triptych::nav
