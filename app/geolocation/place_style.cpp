#include "app/geolocation/place_style.h"

#include <fmt/core.h>

#include "terrain/reference/heights.h"

namespace triptych::app {

std::string PlaceStyle::placeText(const nav::WorldFrame& world, const nav::Geodetic& place) const {
  const Vector2d plan = world.toPlan(place);
  return world.isOnEarth() ? nav::placeText(place, notation)
                           : fmt::format("{:.2f} m north, {:.2f} m east", plan.x(), plan.y());
}

std::string PlaceStyle::heightText(const nav::WorldFrame& world, const nav::Geodetic& place) const {
  if (!world.isOnEarth()) return fmt::format("{:.1f} m", place.height_m);
  return is_above_sea ? fmt::format("{:.1f} m above the sea", place.height_m - terrain::geoidHeight(place))
                      : fmt::format("{:.1f} m above the ellipsoid", place.height_m);
}

}  // namespace triptych::app
