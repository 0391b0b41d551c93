#pragma once

#include <map>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// The square of a grid over the world that a point lies in.
using Cell = std::pair<long, long>;

inline Cell cellOf(const Vector3d& point, double size_m) {
  return {std::lround(point.x() / size_m), std::lround(point.y() / size_m)};
}

/// Counts the information in each cell of a map once, however many points, fixes or laps meet it.
///
/// Points whose own errors have the summed information I tell 1 / (1 / I + sigma^2) together, as they share the cell's
/// error. A new point is worth what it adds to that.
class CellLedger {
 public:
  /// A point on the map, and the variance of its own error against the map's.
  struct Entry {
    Vector3d position;
    double variance_ratio = 0;
  };

  explicit CellLedger(double cell_m) : cell_m_(cell_m) {}

  /// For each entry, the share of its information that is new after those before it.
  [[nodiscard]] std::vector<double> sharesOf(const std::vector<Entry>& entries) const;
  void spend(const std::vector<Entry>& entries);
  /// Follows the variance of the filter's position against the map. Once its sigma has doubled, the filter has all but
  /// forgotten the cells, and they count again. Otherwise a second lap over known ground would drift.
  void follow(double variance);

 private:
  double cell_m_;
  std::map<Cell, double> spent_;  ///< I, in units of the map's own information.
  double least_variance_ = std::numeric_limits<double>::infinity();
};

}  // namespace triptych::nav
