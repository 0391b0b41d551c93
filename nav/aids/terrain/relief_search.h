#pragma once

#include "nav/maps/relief.h"
#include "nav/maps/terrain_map.h"

namespace triptych::nav {

/// Where a relief fits a terrain model best.
struct ReliefMatch {
  VectorXd error;                                         ///< The likeliest shared errors that put it there.
  double cost = std::numeric_limits<double>::infinity();  ///< Chi-square, the prior's included.
  double margin = 0;                                      ///< A rival whose cost is within this cannot be ruled out.
  double reach_m = 0;                                     ///< How far from the best place the farthest such rival lies.
};

/// Terrain matching by exhaustive search: tries a relief at every place in its prior's three-sigma region. At each, it
/// may rise, tilt and bend as far as its errors allow.
class ReliefSearch {
 public:
  /// Reads the model for reliefs that lie within `area`, north and east of `centre`, with sigmas up to `spread_m`.
  ReliefSearch(const TerrainMap& map, const WorldFrame& world, const Vector3d& centre, const Eigen::AlignedBox2d& area,
               double spread_m);
  /// For this relief alone.
  ReliefSearch(const TerrainMap& map, const WorldFrame& world, const Relief& relief);

  /// `slope` is the ground's typical slope. The cost is infinite if the model is unknown throughout.
  [[nodiscard]] ReliefMatch find(const Relief& relief, double slope) const;

 private:
  struct Comparison;

  [[nodiscard]] Comparison compare(const Relief& relief, double slope) const;
  [[nodiscard]] Eigen::ArrayXf costsAlong(const Comparison& comparison, int east, int from_north, int count) const;

  TerrainMap map_;
  WorldFrame world_;
  Geodetic origin_;
  Matrix3d level_from_world_;
  double step_ = 0;  ///< Between the places that are tried (m).
  int steps_ = 0;    ///< From the predicted place to the region's edge.
  Vector2d corner_;
  Eigen::ArrayXXf heights_;  ///< North by east, above the origin. NaN where unknown.
};

}  // namespace triptych::nav
