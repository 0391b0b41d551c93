#pragma once

#include <map>
#include <set>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// The noise that entered at one origin, in a span of its steps. Sources that do not overlap are independent.
struct NoiseSource {
  int origin = 0;
  int first = 0;
  int last = 0;
  auto operator<=>(const NoiseSource&) const = default;
};

/// An error as the sum of parts that are independent.
struct SplitError {
  std::map<int, MatrixXd> by_start;        ///< By vehicle: the weights on its starting error, whitened.
  std::map<NoiseSource, MatrixXd> noises;  ///< A bound on the covariance of all that came from each source.

  void addNoise(const NoiseSource& source, MatrixXd covariance);
  [[nodiscard]] MatrixXd covariance(Eigen::Index size) const;
  /// The error `map * this`.
  [[nodiscard]] SplitError mapped(const MatrixXd& map) const;
  /// Joins an origin's oldest parts until it has no more than so many.
  void thin(int origin, int most);
};

/// The finest sources in which two errors can both be written.
class CommonSources {
 public:
  CommonSources(const SplitError& first, const SplitError& second);
  /// The one that holds a source of either error.
  [[nodiscard]] NoiseSource around(const NoiseSource& source) const;
  [[nodiscard]] SplitError rewritten(SplitError error) const;

 private:
  std::set<NoiseSource> sources_;
};

/// Covariance intersection: for a common source that two errors both have, the first's share.
using SourceWeights = std::map<NoiseSource, double>;

/// A bound on the sum of two errors. A source that `weights` lacks is shared equally.
SplitError summed(SplitError first, SplitError second, const SourceWeights& weights);
/// The part of two errors' covariance that comes from the starting errors.
MatrixXd sharedStart(const SplitError& first, const SplitError& second, Eigen::Index rows, Eigen::Index columns);

}  // namespace triptych::nav
