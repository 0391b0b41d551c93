#include "terrain/surface/height_field.h"

namespace triptych::terrain {
namespace {

/// The range at which a ray meets the ground, between one in the air and one below ground.
template <typename Clearance>
std::optional<double> bisect(double above, double below, const Clearance& clearance) {
  constexpr double kTolerance = 2e-3;  // m
  while (below - above > kTolerance) {
    const double middle = (above + below) / 2;
    const std::optional<double> gap = clearance(middle);
    if (!gap) return std::nullopt;
    (*gap > 0 ? above : below) = middle;
  }
  return (above + below) / 2;
}

}  // namespace

std::optional<Vector2d> HeightField::slopeAt(const nav::Geodetic& place) const {
  const nav::WorldFrame local({place.lat_deg, place.lon_deg, 0});
  Vector2d slope;
  for (const int axis : {0, 1}) {
    const Vector3d step = Vector3d::Unit(axis) * spacing() / 2;
    const auto ahead = heightAt(local.toGeodetic(step));
    const auto behind = heightAt(local.toGeodetic(-step));
    if (!ahead || !behind) return std::nullopt;
    slope[axis] = (*ahead - *behind) / spacing();
  }
  return slope;
}

std::optional<Vector3d> HeightField::castRay(const nav::WorldFrame& world, const nav::Ray& ray) const {
  constexpr double kFarthest = 200e3;
  constexpr double kSteepest = 3;  // Steps are short enough not to pass through a hill of this slope.
  const Vector3d local = world.worldFromNed(ray.origin).conjugate() * ray.direction;
  const double closing_rate = std::max(local.z() + kSteepest * local.head<2>().norm(), 0.1);
  double altitude = 0;
  const auto clearance = [&](double range) -> std::optional<double> {
    const nav::Geodetic place = world.toGeodetic(ray.at(range));
    altitude = place.height_m;
    const auto ground = heightAt(place);
    return ground ? std::optional(altitude - *ground) : std::nullopt;
  };

  std::optional<double> last_in_air;
  double range = 0;
  while (range < kFarthest) {
    const std::optional<double> gap = clearance(range);
    if (gap && *gap <= 0) {
      const auto hit = last_in_air ? bisect(*last_in_air, range, clearance) : std::nullopt;
      return hit ? std::optional(ray.at(*hit)) : std::nullopt;
    }
    if (altitude < kLowestLand || (altitude > kHighestLand && local.z() <= 0)) break;
    last_in_air = gap ? std::optional(range) : std::nullopt;
    range += std::max(spacing() / 2, gap ? *gap / closing_rate : range / 200);
  }
  return std::nullopt;
}

std::optional<double> FilledGround::heightAt(const nav::Geodetic& place) const {
  const auto height = first_->heightAt(place);
  return height ? height : filling_->heightAt(place);
}

}  // namespace triptych::terrain
