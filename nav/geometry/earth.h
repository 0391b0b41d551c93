#pragma once

#include "nav/geometry/algebra.h"
#include "nav/geometry/pose.h"

namespace triptych::nav {

constexpr double kStandardGravity = 9.80665;  // m/s^2
constexpr double kEarthRadius = 6.371e6;      // m, the mean

/// A position on WGS 84. Degrees, as every file and map library has them; the height is above the ellipsoid.
struct Geodetic {
  double lat_deg = 0;
  double lon_deg = 0;
  double height_m = 0;
};

/// The frame that all estimation works in: Cartesian and fixed to the Earth, with its axes north, east and down at its
/// origin. It is a rigid transform of ECEF, so it is exact at any distance and has no singularity.
class WorldFrame {
 public:
  /// For a flight with no place on Earth: the origin is 0, 0, 0, gravity is standard and the Earth does not turn.
  WorldFrame();
  explicit WorldFrame(const Geodetic& origin);

  [[nodiscard]] const Geodetic& origin() const { return origin_; }
  [[nodiscard]] bool isOnEarth() const { return on_earth_; }

  [[nodiscard]] Vector3d toWorld(const Geodetic& position) const;
  [[nodiscard]] Geodetic toGeodetic(const Vector3d& position) const;
  /// `this_from_other`.
  [[nodiscard]] Pose from(const WorldFrame& other) const;
  /// The horizontal map coordinates of a place: north and east (m), after moving it to the origin's height.
  [[nodiscard]] Vector2d toPlan(const Geodetic& place) const;
  /// The place at the origin's height that `toPlan` puts there.
  [[nodiscard]] Geodetic fromPlan(const Vector2d& north_east) const;
  /// The local north, east and down axes at a position.
  [[nodiscard]] Quaterniond worldFromNed(const Vector3d& position) const;

  /// Normal gravity, centrifugal part included (m/s^2).
  [[nodiscard]] Vector3d gravity(const Vector3d& position) const;
  /// The Earth's rotation (rad/s).
  [[nodiscard]] Vector3d earthRate() const;

 private:
  Geodetic origin_;
  bool on_earth_ = true;
  Vector3d origin_ecef_;
  Matrix3d ecef_from_world_;
};

}  // namespace triptych::nav
