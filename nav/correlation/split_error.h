#pragma once

#include <map>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// Identifies a white noise that entered one vehicle's error. Number 0 is the initial error; each later one is noise
/// gathered between two stored errors.
struct NoiseEvent {
  int vehicle = 0;
  int number = 0;
  auto operator<=>(const NoiseEvent&) const = default;  // NOLINT(modernize-use-nullptr): it misreads <=>.
};

/// An error as a sum of independent parts, for split covariance intersection.
struct SplitError {
  std::map<NoiseEvent, MatrixXd> by_event;  ///< The weights on the noises that are followed exactly.
  std::map<int, MatrixXd> rest;             ///< By origin: a bound on the covariance of all its other noise.
  std::map<int, int> given_up;              ///< By vehicle: events 1 to this number may have been merged into `rest`.

  void addToRest(int origin, MatrixXd covariance);
  /// Merges each vehicle's events, up to the given number, into `rest`.
  void giveUp(const std::map<int, int>& numbers);
  [[nodiscard]] MatrixXd covariance(Eigen::Index size) const;
  /// The error `map * this`.
  [[nodiscard]] SplitError mapped(const MatrixXd& map) const;
};

/// Covariance intersection weights: for each origin that two errors share, the weight of the first error.
using OriginWeights = std::map<int, double>;

/// A bound on the sum of two errors. An origin that is missing from `weights` gets the weight 0.5.
SplitError summed(SplitError first, SplitError second, const OriginWeights& weights);
/// The known part of two errors' cross-covariance, which comes from the events that they share.
MatrixXd knownCross(const SplitError& first, const SplitError& second, Eigen::Index rows, Eigen::Index columns);

}  // namespace triptych::nav
