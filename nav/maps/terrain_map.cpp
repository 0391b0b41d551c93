#include "nav/maps/terrain_map.h"

#include <Eigen/Eigenvalues>

namespace triptych::nav {
namespace {

Vector2d metresPerDegree(const Geodetic& place) {
  return radians(kEarthRadius) * Vector2d(1, std::max(std::cos(radians(place.lat_deg)), 1e-3));
}

}  // namespace

Geodetic movedBy(const Geodetic& place, const Vector2d& north_east) {
  const Vector2d step = north_east.cwiseQuotient(metresPerDegree(place));
  return {place.lat_deg + step.x(), std::remainder(place.lon_deg + step.y(), 360), place.height_m};
}

Vector2d offsetFrom(const Geodetic& origin, const Geodetic& place) {
  return Vector2d(place.lat_deg - origin.lat_deg, std::remainder(place.lon_deg - origin.lon_deg, 360))
      .cwiseProduct(metresPerDegree(origin));
}

std::optional<GroundSample> TerrainMap::sampleAt(const Geodetic& place) const {
  const std::optional<double> height = surface->heightAt(place);
  if (!height) return std::nullopt;
  const double step = grain();
  const auto riseAlong = [&](double north, double east) {
    const double unknown = std::numeric_limits<double>::quiet_NaN();
    return surface->heightAt(movedBy(place, step * Vector2d(north, east))).value_or(unknown) -
           surface->heightAt(movedBy(place, -step * Vector2d(north, east))).value_or(unknown);
  };
  const double north_east = riseAlong(1, 1);
  const double north_west = riseAlong(1, -1);
  const Vector2d by_diagonals = Vector2d(north_east + north_west, north_east - north_west) / (4 * step);
  const Vector2d by_axes = Vector2d(riseAlong(2, 0), riseAlong(0, 2)) / (4 * step);
  if (!(by_diagonals + by_axes).allFinite()) return std::nullopt;
  return GroundSample{*height, (by_diagonals + by_axes) / 2, (by_diagonals - by_axes) / 2};
}

SlopeTrust::SlopeTrust(std::span<const GroundSample> samples) {
  Matrix2d seen = Matrix2d::Zero();
  double noise = 0;
  for (const GroundSample& sample : samples) {
    seen += sample.slope * sample.slope.transpose() / samples.size();
    noise += sample.slope_noise.squaredNorm() / 2 / static_cast<double>(samples.size());
  }
  Eigen::SelfAdjointEigenSolver<Matrix2d> axes;
  axes.computeDirect(seen);
  // In a small sample, the noise variance can exceed its mean by this much.
  noise *= 1 + 4 / std::sqrt(static_cast<double>(samples.size()) + 1);
  const Eigen::Array2d signal = (axes.eigenvalues().array() - noise).max(0);
  const Vector2d shares = signal / (signal + noise + 1e-12);
  gain = axes.eigenvectors() * shares.asDiagonal() * axes.eigenvectors().transpose();
  gentlest = std::sqrt(signal[0]);
  steepest = std::sqrt(signal[1]);
}

}  // namespace triptych::nav
