#include <fmt/core.h>

#include "app/export/writers.h"
#include "app/settings/options.h"
#include "mosaic/global/mosaic_file.h"
#include "mosaic/global/mosaic_grid.h"
#include "nav/job/input_error.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {
namespace {

using Eigen::AlignedBox2d;

/// Samples a box on a grid. Its corners are not enough, because its sides curve in another CRS.
std::vector<Vector2d> pointsOver(const AlignedBox2d& box) {
  constexpr int kSteps = 8;
  std::vector<Vector2d> points;
  for (int i = 0; i <= kSteps; ++i) {
    for (int j = 0; j <= kSteps; ++j)
      points.emplace_back(box.min() + box.sizes().cwiseProduct(Vector2d(i, j)) / kSteps);
  }
  return points;
}

std::vector<nav::Geodetic> placesOver(const terrain::MapGrid& grid) {
  std::vector<nav::Geodetic> places;
  for (const Vector2d& pixel : pointsOver({Vector2d(-0.5, -0.5), Vector2d(grid.width - 0.5, grid.height - 0.5)}))
    places.push_back(grid.crs.toGeodetic(grid.toMap(pixel)).value());
  return places;
}

std::vector<nav::Geodetic> placesOver(const std::string& region) {
  const std::vector<nav::Geodetic> corners = parsePlaces(region, 2, 2, "--region");
  AlignedBox2d box(Vector2d(corners[0].lat_deg, corners[0].lon_deg));
  box.extend(
      Vector2d(corners[1].lat_deg, corners[0].lon_deg + std::remainder(corners[1].lon_deg - corners[0].lon_deg, 360)));
  std::vector<nav::Geodetic> places;
  for (const Vector2d& point : pointsOver(box)) places.push_back({point.x(), point.y()});
  return places;
}

}  // namespace

std::optional<terrain::MapGrid> gridFor(const fs::path& mosaic_file, double own_gsd_m, const ExportRequest& request) {
  const mosaic::MosaicOptions options = parseSettings({.gsd_m = request.gsd_m, .crs = request.crs}).mosaic;
  const terrain::MapGrid own = mosaic::MosaicReader(mosaic_file).grid();
  if (request.region.empty() && !options.gsd_m && !options.crs) return std::nullopt;

  const terrain::Crs crs = options.crs.value_or(own.crs);
  const std::vector<nav::Geodetic> covered = placesOver(own);
  const nav::Geodetic& middle = covered[covered.size() / 2];
  AlignedBox2d box = mosaic::boxAround(covered, crs, middle);
  if (!request.region.empty()) box = box.intersection(mosaic::boxAround(placesOver(request.region), crs, middle));
  if (box.isEmpty()) {
    throw InputError("region-misses-mosaic", "--region",
                     phrase("it misses the mosaic, which covers {}", terrain::describeExtent(covered)),
                     "Give two opposite corners there, latitude first");
  }
  // Web Mercator's scale grows as 1 / cos(latitude), so the ground sample distance is scaled to match.
  const double stretch = request.crs == "EPSG:3857" ? 1 / std::cos(radians(middle.lat_deg)) : 1;
  return mosaic::gridAround(box, crs, middle, stretch * options.gsd_m.value_or(own_gsd_m));
}

}  // namespace triptych::app
