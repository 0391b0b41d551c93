#pragma once

#include <optional>
#include <span>

#include "nav/geometry/earth.h"
#include "nav/geometry/pose.h"

namespace triptych::nav {

/// An elevation model (DSM or DTM). Safe to query from several threads. An empty answer means that there is no data.
class Surface {
 public:
  virtual ~Surface() = default;

  /// The ground's height above the ellipsoid, under or over `place`.
  [[nodiscard]] virtual std::optional<double> heightAt(const Geodetic& place) const = 0;
  /// The size of the smallest feature that it can show (m).
  [[nodiscard]] virtual double spacing() const = 0;
  /// The rise for each metre north and each metre east.
  [[nodiscard]] virtual std::optional<Vector2d> slopeAt(const Geodetic& place) const = 0;
  /// Where a ray of `world` first meets the ground.
  [[nodiscard]] virtual std::optional<Vector3d> castRay(const WorldFrame& world, const Ray& ray) const = 0;
};

/// The median height of a model above some points, if it covers any of them.
std::optional<double> terrainAbove(const Surface& model, const WorldFrame& world, std::span<const Vector3d> points);

}  // namespace triptych::nav
