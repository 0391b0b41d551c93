#include "app/formats/klv_geometry.h"

#include "nav/geometry/rotation.h"
#include "nav/sensors/camera.h"

namespace triptych::app {
namespace {

using Plan2d = std::optional<Vector2d>;  ///< North and east of the sensor (m).

std::optional<Quaterniond> attitudeByAngles(const KnownKlvItems& known) {
  using enum KlvItem;
  const auto angle = [&](KlvItem item) { return radians(known[item].value_or(0)); };
  const KlvItem heading = known[kHeading] ? kHeading : kMagneticHeading;
  if (known[heading] && known[kAzimuth] && known[kElevation])
    return nav::rotationFromRpy({angle(kRoll), angle(kPitch), angle(heading)}) *
           nav::lineOfSightRotation({angle(kSensorRoll), angle(kElevation), angle(kAzimuth)});
  if (!known[kAngleToNorth] || !known[kObliquity]) return std::nullopt;
  // By the standard, 180 degrees is forward and 270 down. Some sensors write the elevation itself.
  const double obliquity = angle(kObliquity);
  return nav::lineOfSightRotation({0, obliquity > kPi / 2 ? kPi - obliquity : obliquity, angle(kAngleToNorth)});
}

Plan2d planOf(const nav::WorldFrame& local, double lat_deg, double lon_deg) {
  constexpr double kFarthest = 200e3;  // m
  if (!(std::abs(lat_deg) <= 90 && std::isfinite(lon_deg))) return std::nullopt;
  const Vector2d plan = local.toWorld({lat_deg, lon_deg, 0}).head<2>();
  return plan.norm() < kFarthest ? Plan2d(plan) : std::nullopt;
}

/// Clockwise from the top left. None unless all four are known.
std::vector<Vector2d> cornersOf(const nav::WorldFrame& local, const KnownKlvItems& known) {
  std::vector<Vector2d> corners;
  for (int corner = 0; corner < 4; ++corner) {
    const auto degreesOf = [&](bool is_longitude) {
      return known[cornerItem(corner, is_longitude)].value_or(
          known[is_longitude ? KlvItem::kCentreLongitude : KlvItem::kCentreLatitude].value_or(NAN) +
          known[cornerItem(corner, is_longitude, KlvItem::kCornerOffsets)].value_or(NAN));
    };
    const Plan2d plan = planOf(local, degreesOf(false), degreesOf(true));
    if (!plan) return {};
    corners.push_back(*plan);
  }
  return (corners[0] - corners[2]).norm() > 0 ? corners : std::vector<Vector2d>();
}

/// As it is given, or else where the footprint's diagonals cross.
Plan2d centreOf(const nav::WorldFrame& local, const KnownKlvItems& known, const std::vector<Vector2d>& corners) {
  Plan2d given =
      planOf(local, known[KlvItem::kCentreLatitude].value_or(NAN), known[KlvItem::kCentreLongitude].value_or(NAN));
  if (given || corners.empty()) return given;
  const auto through = [&](int first) { return corners[first].homogeneous().cross(corners[first + 2].homogeneous()); };
  const Vector2d crossing = through(0).cross(through(1)).hnormalized();
  return crossing.allFinite() ? Plan2d(crossing) : std::nullopt;
}

/// Above the ellipsoid, or else above the sea. `separation_m` is the geoid's height, or NaN.
double heightOf(const KnownKlvItems& known, KlvItem above_ellipsoid, KlvItem above_sea, bool is_ellipsoidal,
                double separation_m) {
  const double ellipsoidal = known[above_ellipsoid].value_or(NAN);
  const double orthometric = known[above_sea].value_or(NAN);
  return is_ellipsoidal ? (std::isnan(ellipsoidal) ? orthometric + separation_m : ellipsoidal)
                        : (std::isnan(orthometric) ? ellipsoidal - separation_m : orthometric);
}

std::optional<double> heightAboveTarget(const KnownKlvItems& known, const Plan2d& centre,
                                        const std::optional<Quaterniond>& attitude, double separation_m) {
  using enum KlvItem;
  constexpr double kSteepestSight = 0.95;  // The sine of its depression, beyond which the distance tells no height.
  // A pair on one datum comes first, as the sensor's geoid may not be ours.
  for (const double separation : {double{NAN}, separation_m}) {
    for (const bool is_ellipsoidal : {true, false}) {
      const double height = heightOf(known, kAboveEllipsoid, kAboveSea, is_ellipsoidal, separation) -
                            heightOf(known, kCentreAboveEllipsoid, kCentreAboveSea, is_ellipsoidal, separation);
      if (centre && std::isfinite(height)) return height;
    }
  }
  const double range = known[kRange].value_or(0);
  const double distance = centre ? centre->norm() : known[kGroundRange].value_or(NAN);
  if (range > distance) return std::sqrt(square(range) - square(distance));
  const double descent = attitude ? (*attitude * Vector3d::UnitZ()).z() : NAN;
  if (attitude && range > 0) return range * descent;
  if (distance > 0 && descent > 0 && descent < kSteepestSight) return distance * std::tan(std::asin(descent));
  return centre ? known[kAboveGround] : std::nullopt;
}

/// Aims the camera by the frame's centre and corners, which take precedence over the angles.
void aimAtGround(const Vector2d& centre, const std::vector<Vector2d>& corners, Aim& aim) {
  const auto sightOf = [&](const Vector2d& plan) {
    return Vector3d(plan.x(), plan.y(), aim.height_above_target_m.value()).normalized();
  };
  const Vector3d sight = sightOf(centre);
  Vector3d right = Vector3d::Zero();
  for (int corner = 0; corner < std::ssize(corners); ++corner)
    right += (corner == 1 || corner == 2 ? 1 : -1) * sightOf(corners[corner]);
  if (!(right.cross(sight).norm() > 0))
    right = aim.ned_from_camera ? *aim.ned_from_camera * Vector3d::UnitX() : Vector3d::UnitZ().cross(sight);
  if (right.cross(sight).norm() < 1e-9) return;
  const Vector3d down = sight.cross(right).normalized();
  aim.ned_from_camera = Quaterniond((Matrix3d() << down.cross(sight), down, sight).finished());
  if (corners.empty() || aim.focal_widths) return;
  Vector2d half_view = Vector2d::Zero();
  for (const Vector2d& corner : corners)
    half_view += (aim.ned_from_camera->conjugate() * sightOf(corner)).hnormalized().cwiseAbs() / 4;
  std::tie(aim.focal_widths, aim.focal_heights) = std::pair(0.5 / half_view.x(), 0.5 / half_view.y());
}

}  // namespace

void addKlvGeometry(double t, const KnownKlvItems& known, const KlvOptions& options, Streams& streams) {
  using enum KlvItem;
  constexpr double kPositionSigma = 5;  // m
  const auto focal = [&](KlvItem field) {
    return known[field] > 0 ? std::optional(0.5 / std::tan(radians(*known[field]) / 2)) : std::nullopt;
  };
  Aim& aim = streams.aims.emplace_back(
      Aim{t, attitudeByAngles(known), focal(kFieldAcross), focal(kFieldDown), known[kAboveGround]});
  if (const auto heading = known[kHeading])
    aim.ned_from_body =
        nav::rotationFromRpy(radians(1) * Vector3d(known[kRoll].value_or(0), known[kPitch].value_or(0), *heading));
  nav::Geodetic place{known[kLatitude].value_or(NAN), known[kLongitude].value_or(NAN)};
  if (!(std::abs(place.lat_deg) <= 90) || std::isnan(place.lon_deg)) return;
  const double separation_m = options.geoid ? options.geoid(place) : NAN;
  if (streams.fixes.empty()) streams.heights = known[kAboveEllipsoid] ? Heights::kEllipsoid : Heights::kSeaLevel;
  place.height_m = heightOf(known, kAboveEllipsoid, kAboveSea, streams.heights == Heights::kEllipsoid, separation_m);
  streams.fixes.push_back({t, place, kPositionSigma, kPositionSigma});

  const nav::WorldFrame local({place.lat_deg, place.lon_deg, std::isnan(place.height_m) ? 0 : place.height_m});
  const std::vector<Vector2d> corners = cornersOf(local, known);
  const Plan2d centre = centreOf(local, known, corners);
  if (const auto height = heightAboveTarget(known, centre, aim.ned_from_camera, separation_m); height > 1)
    aim.height_above_target_m = height;
  if (centre && aim.height_above_target_m) aimAtGround(*centre, corners, aim);
  const double range =
      known[kRange].value_or(std::hypot(centre ? centre->norm() : NAN, aim.height_above_target_m.value_or(NAN)));
  if (!aim.focal_widths && known[kTargetWidth] > 0) aim.focal_widths = range / *known[kTargetWidth];
}

}  // namespace triptych::app
