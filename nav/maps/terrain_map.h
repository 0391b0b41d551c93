#pragma once

#include <algorithm>
#include <span>

#include "nav/geometry/surface.h"

namespace triptych::nav {

/// A terrain model at one place.
struct GroundSample {
  double height_m = 0;
  Vector2d slope;        ///< The rise for each metre north and east.
  Vector2d slope_noise;  ///< Half the difference between two slope estimates from separate cells.
};

/// A terrain model (DTM) and its accuracy.
struct TerrainMap {
  const Surface* surface = nullptr;
  double sigma_m = 0;        ///< The sigma of its height at any one place.
  double shift_sigma_m = 0;  ///< The sigma of its overall offset, north and east. Half of that applies in height.
  double datum_sigma_m = 0;  ///< A further one in height, if another geoid stands in for its own.

  /// The smallest feature that stands out from its errors (m).
  [[nodiscard]] double grain() const { return std::max(surface->spacing(), 8 * sigma_m); }
  /// The side of a square whose points share one error (m). Interpolation spreads a node's error beyond its own cell.
  [[nodiscard]] double cellSize() const { return 1.5 * grain(); }
  [[nodiscard]] Vector3d shiftSigma() const {
    return {shift_sigma_m, shift_sigma_m, std::hypot(shift_sigma_m / 2, datum_sigma_m)};
  }
  /// Nothing within two grains of a void or the edge.
  [[nodiscard]] std::optional<GroundSample> sampleAt(const Geodetic& place) const;
};

/// Separates a terrain model's true slopes from its noise.
///
/// Noise gives even a plain apparent slopes, from which a filter would gain false position information. So slopes are
/// shrunk by their signal-to-noise ratio, as in a Wiener filter.
struct SlopeTrust {
  /// Below this slope the terrain gives no horizontal position.
  static constexpr double kLeastSlope = 0.015;

  explicit SlopeTrust(std::span<const GroundSample> samples);

  Matrix2d gain = Matrix2d::Zero();
  double steepest = 0;  ///< The true slopes' RMS in the direction where it is greatest, and where it is least.
  double gentlest = 0;
};

/// The place some metres north and east of another, on a sphere: for short steps, and as the inverse of `offsetFrom`.
Geodetic movedBy(const Geodetic& place, const Vector2d& north_east);
Vector2d offsetFrom(const Geodetic& origin, const Geodetic& place);

}  // namespace triptych::nav
