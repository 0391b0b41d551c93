#include "app/simulate/true_ground.h"

#include "mosaic/global/footprint.h"

namespace triptych::app {
namespace {

/// The map area that the cameras can see, if invented ground were all at its lowest.
Eigen::AlignedBox2d areaSeen(const Scenario& scenario, const terrain::Crs& crs, std::span<const Route> routes) {
  constexpr double kMostPixels = 100e6;
  constexpr double kMarginPixels = 120;
  const terrain::LevelGround lowest(scenario.ground.height_m - scenario.ground.relief_m / 2);
  const nav::Surface& ground = scenario.ground.heights ? *scenario.ground.heights : lowest;
  Eigen::AlignedBox2d area;
  for (std::size_t i = 0; i < routes.size(); ++i) {
    const nav::WorldFrame& world = routes[i].world;
    for (const nav::Pose& pose : routes[i].cameras) {
      std::vector<Vector3d> points = mosaic::footprintOf(world, ground, scenario.flights()[i].camera.camera, pose);
      points.push_back(pose.position);
      for (const Vector3d& point : points) area.extend(crs.toMap(world.toGeodetic(point)).value());
    }
  }
  const Vector2d margin = Vector2d::Constant(kMarginPixels * scenario.ground.gsd_m);
  area = {area.min() - margin, area.max() + margin};
  if (area.volume() > kMostPixels * square(scenario.ground.gsd_m)) {
    throw InputError(
        "past-limit", scenario.place, "the ground under this flight would take over 100 million pixels",
        phrase("Raise gsd_m to {:.2g}, or shorten the flight", 1.1 * std::sqrt(area.volume() / kMostPixels)));
  }
  return area;
}

}  // namespace

mosaic::Landscape landscapeUnder(const Scenario& scenario, std::span<const Route> routes, std::uint64_t seed) {
  const terrain::Crs crs = terrain::Crs::utmAt(routes.front().world.origin());
  return mosaic::makeLandscape(crs, areaSeen(scenario, crs, routes), scenario.ground, seed);
}

}  // namespace triptych::app
