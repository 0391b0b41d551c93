#pragma once

#include <map>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// The square of a grid over the world that a point lies in.
using Cell = std::pair<long, long>;

inline Cell cellOf(const Vector3d& point, double size_m) {
  return {std::lround(point.x() / size_m), std::lround(point.y() / size_m)};
}

/// Prevents double counting of a map's error: each cell's information is used once, however many points, fixes or laps
/// fall in it.
///
/// Points share their cell's error, so if their own errors have the total information I, together they give 1 / (1 / I
/// + sigma^2). A new point is weighted by what it adds to that.
class CellLedger {
 public:
  /// A point on the map, and the ratio of its own variance to the map's.
  struct Entry {
    Vector3d position;
    double variance_ratio = 0;
  };

  explicit CellLedger(double cell_m) : cell_m_(cell_m) {}

  /// For each entry, the share of its information that is new after those before it.
  [[nodiscard]] std::vector<double> sharesOf(const std::vector<Entry>& entries) const;
  void spend(const std::vector<Entry>& entries);
  /// Tracks the variance of the filter's position relative to the map. Once the sigma has doubled, the filter retains
  /// little of the cells' information, so they count again. Otherwise a second lap over known ground would drift.
  void follow(double variance);

 private:
  double cell_m_;
  std::map<Cell, double> spent_;  ///< I, in units of the map's own information.
  double least_variance_ = std::numeric_limits<double>::infinity();
};

}  // namespace triptych::nav
