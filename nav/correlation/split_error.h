#pragma once

#include <map>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// A white noise that entered at one vehicle. Number 0 is its starting error; the others came between two stored
/// errors.
struct NoiseEvent {
  int vehicle = 0;
  int number = 0;
  auto operator<=>(const NoiseEvent&) const = default;  // NOLINT(modernize-use-nullptr): it misreads <=>.
};

/// An error as the sum of parts that are independent.
struct SplitError {
  std::map<NoiseEvent, MatrixXd> by_event;  ///< The weights on the noises that are followed exactly.
  std::map<int, MatrixXd> rest;             ///< By origin: a bound on the covariance of all else that came from there.
  std::map<int, int> given_up;              ///< By vehicle: its events from 1 up to this number may be among the rest.

  void addToRest(int origin, MatrixXd covariance);
  /// Moves vehicles' events, up to these numbers, among the rest.
  void giveUp(const std::map<int, int>& numbers);
  [[nodiscard]] MatrixXd covariance(Eigen::Index size) const;
  /// The error `map * this`.
  [[nodiscard]] SplitError mapped(const MatrixXd& map) const;
};

/// Covariance intersection: for an origin that two errors both have, the first's share.
using OriginWeights = std::map<int, double>;

/// A bound on the sum of two errors. An origin that `weights` lacks is shared equally.
SplitError summed(SplitError first, SplitError second, const OriginWeights& weights);
/// The part of two errors' covariance that is known.
MatrixXd knownCross(const SplitError& first, const SplitError& second, Eigen::Index rows, Eigen::Index columns);

}  // namespace triptych::nav
