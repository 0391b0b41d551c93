#include "mosaic/global/mosaic_grid.h"

#include <fmt/core.h>

#include "nav/job/input_error.h"

namespace triptych::mosaic {

Vector2d onMap(const nav::Geodetic& place, const terrain::Crs& crs, const nav::Geodetic& middle) {
  std::optional<Vector2d> map = crs.toMap(place);
  if (!map)
    throw InputError("outside-crs", "--crs", phrase("{} does not reach the flight", crs.name()),
                     "Leave it out to use the UTM zone");
  if (!crs.isGeographic()) return *map;
  const double middle_x = crs.toMap(middle).value_or(*map).x();
  return {middle_x + std::remainder(map->x() - middle_x, 360), map->y()};
}

Eigen::AlignedBox2d boxAround(std::span<const nav::Geodetic> places, const terrain::Crs& crs,
                              const nav::Geodetic& middle) {
  Eigen::AlignedBox2d box;
  for (const nav::Geodetic& place : places) box.extend(onMap(place, crs, middle));
  return box;
}

std::optional<Vector3d> groundUnder(const nav::WorldFrame& world, const nav::Surface& ground,
                                    const terrain::MapGrid& grid, const Vector2d& pixel) {
  const auto place = grid.crs.toGeodetic(grid.toMap(pixel));
  const auto height = place ? ground.heightAt(*place) : std::nullopt;
  return height ? std::optional(world.toWorld({place->lat_deg, place->lon_deg, *height})) : std::nullopt;
}

terrain::MapGrid gridAround(const Eigen::AlignedBox2d& box, const terrain::Crs& crs, const nav::Geodetic& middle,
                            double gsd_m) {
  constexpr double kMostPixels = 2e10;
  constexpr double kLongestSide = 1e6;
  const Vector2d pixel_size = gsd_m * crs.metresPerUnit(middle.lat_deg).cwiseInverse();
  const Eigen::Array2d first = (box.min().array() / pixel_size.array()).floor();
  const Eigen::Array2d last = (box.max().array() / pixel_size.array()).floor() + 1;
  const Eigen::Array2d size = last - first;
  if (!(size.prod() <= kMostPixels && size.maxCoeff() <= kLongestSide)) {
    const double excess = std::max(std::sqrt(size.prod() / kMostPixels), size.maxCoeff() / kLongestSide);
    throw InputError("mosaic-too-large", "--gsd",
                     phrase("at {:g} m the mosaic would be {:.0f} by {:.0f} pixels", gsd_m, size.x(), size.y()),
                     phrase("Give a --gsd of {:.2g} or more", 1.1 * excess * gsd_m));
  }
  return {crs, Vector2d(first.x(), last.y()).cwiseProduct(pixel_size), pixel_size, static_cast<int>(size.x()),
          static_cast<int>(size.y())};
}

}  // namespace triptych::mosaic
