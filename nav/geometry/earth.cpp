#include "nav/geometry/earth.h"

#include <GeographicLib/Geocentric.hpp>
#include <GeographicLib/NormalGravity.hpp>

#include "nav/geometry/rotation.h"

namespace triptych::nav {
namespace {

Vector3d toEcef(const Geodetic& position) {
  Vector3d ecef;
  GeographicLib::Geocentric::WGS84().Forward(position.lat_deg, position.lon_deg, position.height_m, ecef.x(), ecef.y(),
                                             ecef.z());
  return ecef;
}

Quaterniond ecefFromNed(const Geodetic& position) {
  return rotationFromRpy({0, -radians(position.lat_deg + 90), radians(position.lon_deg)});
}

}  // namespace

WorldFrame::WorldFrame() : WorldFrame(Geodetic{}) {
  on_earth_ = false;
}

WorldFrame::WorldFrame(const Geodetic& origin)
    : origin_(origin), origin_ecef_(toEcef(origin)), ecef_from_world_(ecefFromNed(origin)) {}

Vector3d WorldFrame::toWorld(const Geodetic& position) const {
  return ecef_from_world_.transpose() * (toEcef(position) - origin_ecef_);
}

Geodetic WorldFrame::toGeodetic(const Vector3d& position) const {
  const Vector3d ecef = origin_ecef_ + ecef_from_world_ * position;
  Geodetic result;
  GeographicLib::Geocentric::WGS84().Reverse(ecef.x(), ecef.y(), ecef.z(), result.lat_deg, result.lon_deg,
                                             result.height_m);
  return result;
}

Pose WorldFrame::from(const WorldFrame& other) const {
  return {Quaterniond(Matrix3d(ecef_from_world_.transpose() * other.ecef_from_world_)), toWorld(other.origin_)};
}

Vector2d WorldFrame::toPlan(const Geodetic& place) const {
  return toWorld({place.lat_deg, place.lon_deg, origin_.height_m}).head<2>();
}

Geodetic WorldFrame::fromPlan(const Vector2d& north_east) const {
  const double drop = north_east.squaredNorm() / (2 * kEarthRadius);
  Geodetic place = toGeodetic({north_east.x(), north_east.y(), drop});
  place.height_m = origin_.height_m;
  return place;
}

Quaterniond WorldFrame::worldFromNed(const Vector3d& position) const {
  return Quaterniond(ecef_from_world_).conjugate() * ecefFromNed(toGeodetic(position));
}

Vector3d WorldFrame::gravity(const Vector3d& position) const {
  if (!on_earth_) return worldFromNed(position) * Vector3d(0, 0, kStandardGravity);
  const Vector3d ecef = origin_ecef_ + ecef_from_world_ * position;
  Vector3d gravity;
  GeographicLib::NormalGravity::WGS84().U(ecef.x(), ecef.y(), ecef.z(), gravity.x(), gravity.y(), gravity.z());
  return ecef_from_world_.transpose() * gravity;
}

Vector3d WorldFrame::earthRate() const {
  return ecef_from_world_.row(2).transpose() * (on_earth_ ? GeographicLib::Constants::WGS84_omega() : 0.0);
}

}  // namespace triptych::nav
