#include "terrain/surface/bare_earth.h"

#include <map>

#include "nav/geometry/statistics.h"
#include "terrain/surface/fitted_surface.h"

namespace triptych::terrain {

std::vector<Vector3d> pointsOnBareEarth(const nav::WorldFrame& world, std::span<const Vector3d> points) {
  constexpr double kCell = 4;              // m
  constexpr int kReach = 6;                // Cells: half of a large roof, or of a clump of trees.
  constexpr double kSteepest = 0.15;       // Against the lie of the land.
  constexpr double kLeastRoughness = 0.7;  // m
  constexpr double kFalseShare = 0.15;     // So many cells may hold a false point below the ground.
  const FittedSurface land(world, points, kReach * kCell);
  const auto cellOf = [&](const Vector3d& point) {
    return std::pair(std::lround(point.x() / kCell), std::lround(point.y() / kCell));
  };
  std::vector<Vector3d> raised;  // North, east, and the height above the land.
  std::map<std::pair<long, long>, Vector3d> lowest;
  std::vector<double> steps;  // In height, between points that share a cell.
  for (const Vector3d& point : points) {
    const nav::Geodetic place = world.toGeodetic(point);
    const Vector3d& own = raised.emplace_back(point.x(), point.y(), place.height_m - land.heightAt(place).value());
    const auto [low, is_new] = lowest.try_emplace(cellOf(point), own);
    if (!is_new) steps.push_back(std::abs(own.z() - low->second.z()));
    if (own.z() < low->second.z()) low->second = own;
  }
  // Sparse points show no single tree, and of noisy ones the lowest lie under the ground.
  if (steps.size() <= points.size() / 10) return {points.begin(), points.end()};
  const double roughness_m = std::max(kLeastRoughness, 8 * nav::quantile(std::move(steps), 0.3));
  std::vector<Vector3d> kept;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto [north, east] = cellOf(points[i]);
    int around = 0;
    int below = 0;
    for (long row = north - kReach; row <= north + kReach; ++row) {
      for (auto low = lowest.lower_bound({row, east - kReach});
           low != lowest.end() && low->first <= std::pair(row, east + kReach); ++low, ++around)
        below +=
            int{raised[i].z() - low->second.z() > roughness_m + kSteepest * (raised[i] - low->second).head<2>().norm()};
    }
    if (below <= std::max(1.0, kFalseShare * around)) kept.push_back(points[i]);
  }
  return kept;
}

}  // namespace triptych::terrain
