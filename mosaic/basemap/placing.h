#pragma once

#include "mosaic/basemap/correlation.h"
#include "mosaic/basemap/ground_picture.h"
#include "mosaic/image/map_set.h"

namespace triptych::mosaic {

/// Where a ground picture lies on a map.
struct Placing {
  nav::WorldFrame site;  ///< Its origin is where the picture's middle lies.
  TurnAndScale warp;

  /// Where the map has a point of the picture's plan.
  [[nodiscard]] nav::Geodetic placeOf(const Vector2d& north_east) const {
    return site.fromPlan(warp.scale * (Eigen::Rotation2Dd(warp.turn) * north_east));
  }
  /// The map's band-passed edges, on a grid of the picture's plan. Throws `InputError`.
  [[nodiscard]] EdgeMap mapOn(const PlanGrid& grid, const MapSet& map) const;
};

/// A placing that has been refined at one pixel size. Scores are in sigmas of those at the places around it.
struct PlacingAtLevel {
  Placing placing;
  double pixel_m = 0;
  double score = 0;
  double rival = 0;  ///< The best of those around it.
};

/// Refines a rough placing from coarse to fine, halving `pixel_m` each time, for as long as it stands out. `freedom` is
/// how far its turn, and the logarithm of its scale, may be off at all. Returns at least the first level.
std::vector<PlacingAtLevel> refinePlacing(GroundPicture& picture, const MapSet& map, Placing placing, double pixel_m,
                                          const Vector2d& freedom);

}  // namespace triptych::mosaic
