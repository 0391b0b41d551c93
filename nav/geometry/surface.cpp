#include "nav/geometry/surface.h"

#include <vector>

#include "nav/geometry/statistics.h"

namespace triptych::nav {

std::optional<double> terrainAbove(const Surface& model, const WorldFrame& world, std::span<const Vector3d> points) {
  std::vector<double> offsets;
  for (const Vector3d& point : points) {
    const Geodetic place = world.toGeodetic(point);
    if (const auto height = model.heightAt(place)) offsets.push_back(*height - place.height_m);
  }
  return offsets.empty() ? std::nullopt : std::optional(median(std::move(offsets)));
}

}  // namespace triptych::nav
