
#include <opencv2/imgproc.hpp>

#include "app/export/writers.h"
#include "app/pipeline/surface/ground.h"
#include "app/settings/options.h"
#include "mosaic/global/mosaic_grid.h"
#include "mosaic/image/map_image.h"
#include "mosaic/image/node_mesh.h"

namespace triptych::app {
namespace {

constexpr int kSurfaceTile = 512;

/// Evaluates `value_at(place)` at the nodes of a mesh, and spreads it over a tile.
template <typename Value, typename ValueAt>
cv::Mat_<Value> spreadOverTile(const terrain::MapGrid& grid, const cv::Rect& tile, const ValueAt& value_at) {
  const mosaic::NodeMesh mesh(tile.size());
  cv::Mat_<Value> values(mesh.size);
  for (int node = 0; node < mesh.size.area(); ++node)
    values(mesh.nodeOf(node)) =
        value_at(grid.crs.toGeodetic(grid.toMap(Vector2d(tile.x, tile.y) + mesh.pixelOf(node))).value());
  return mosaic::NodeMesh::spread(values, {{}, tile.size()});
}

/// Nearest cells are taken, as a mean across a wall is neither roof nor ground.
cv::Mat1f denseOver(const mosaic::MapImage& image, const terrain::MapGrid& grid, const cv::Rect& tile) {
  cv::Mat2f sources = spreadOverTile<cv::Vec2f>(grid, tile, [&](const nav::Geodetic& place) {
    const Vector2d pixel = image.pixelOf(place).value();
    return cv::Vec2d(pixel.x(), pixel.y());
  });
  const cv::Rect area = cv::boundingRect(sources.reshape(2, 1)) & cv::Rect({}, image.size());
  cv::Mat1f heights(tile.size(), NAN);
  if (area.empty()) return heights;
  const cv::Size size(std::min(area.width, 4 * kSurfaceTile), std::min(area.height, 4 * kSurfaceTile));
  sources = cv::Mat(sources - cv::Scalar(area.x, area.y))
                .mul(cv::Scalar(1.0 * size.width / area.width, 1.0 * size.height / area.height)) -
            cv::Scalar::all(0.5);
  cv::remap(image.readValues(area, size), heights, sources, {}, cv::INTER_NEAREST, cv::BORDER_TRANSPARENT);
  return heights;
}

cv::Mat1f smoothOver(const nav::Surface& ground, const std::vector<std::vector<nav::Geodetic>>& footprints,
                     const terrain::MapGrid& grid, const cv::Rect& tile) {
  cv::Mat1b is_unseen(tile.size(), 255);
  for (const std::vector<nav::Geodetic>& footprint : footprints) {
    std::vector<cv::Point> outline;
    for (const nav::Geodetic& place : footprint) {
      const Vector2d pixel = grid.pixelOf(place).value();
      outline.emplace_back(cvRound(pixel.x()), cvRound(pixel.y()));
    }
    cv::fillPoly(is_unseen, std::vector{outline}, 0, cv::LINE_8, 0, -tile.tl());
  }
  return spreadOverTile<float>(
             grid, tile, [&](const nav::Geodetic& place) { return static_cast<float>(ground.heightAt(place).value()); })
      .setTo(NAN, is_unseen);
}

std::vector<std::vector<nav::Geodetic>> footprintsIn(const ExportJob& job) {
  std::vector<std::vector<nav::Geodetic>> footprints;
  for (const FrameResult& frame : job.solution.frames) {
    if (frame.footprint.empty()) continue;
    std::ranges::transform(frame.footprint, std::back_inserter(footprints.emplace_back()),
                           [&](const Vector3d& point) { return job.solution.world.toGeodetic(point); });
  }
  if (footprints.empty())
    throw InputError("no-ground-seen", job.project.resultsFolder().string(), "no frame looks at the ground",
                     "Export the tie points as colmap");
  return footprints;
}

terrain::MapGrid gridOfSurface(const ExportJob& job, const std::vector<std::vector<nav::Geodetic>>& footprints,
                               const nav::Surface& surface) {
  constexpr double kSmoothCellsAlong = 4000;
  const mosaic::MosaicOptions options = parseSettings({.gsd_m = job.request.gsd_m, .crs = job.request.crs}).mosaic;
  const nav::Geodetic& middle = footprints[footprints.size() / 2].front();
  const terrain::Crs crs = options.crs.value_or(terrain::Crs::utmAt(middle));
  Eigen::AlignedBox2d box;
  for (const std::vector<nav::Geodetic>& footprint : footprints) box.extend(mosaic::boxAround(footprint, crs, middle));
  const double side_m = box.sizes().cwiseProduct(crs.metresPerUnit(middle.lat_deg)).maxCoeff();
  return mosaic::gridAround(
      box, crs, middle,
      options.gsd_m.value_or(job.solution.relief.dense ? surface.spacing()
                                                       : std::max(surface.spacing() / 8, side_m / kSmoothCellsAlong)));
}

}  // namespace

void writeSurface(const ExportJob& job) {
  const bool is_dense = job.solution.relief.dense != nullptr;

  const std::shared_ptr<const terrain::HeightField> surface =
      is_dense ? job.solution.relief.dense : fittedGround(job.solution).value_or(Ground()).surface;
  if (!surface)
    throw InputError("no-tie-points", job.project.resultsFolder().string(),
                     "the results hold too few tie points for a surface", "Run it with the sequential aid");
  const std::vector<std::vector<nav::Geodetic>> footprints = footprintsIn(job);
  const terrain::MapGrid grid = gridOfSurface(job, footprints, *surface);

  const auto image = is_dense ? std::make_unique<mosaic::MapImage>(surfaceFileOf(job.project)) : nullptr;
  terrain::Dataset file = terrain::createSurfaceFile(
      job.file, grid, 1, job.heights ? job.heights->datum() : terrain::HeightDatum::kEllipsoid);
  const int columns = (grid.width - 1) / kSurfaceTile + 1;
  const int count = columns * ((grid.height - 1) / kSurfaceTile + 1);
  job.progress.begin("Exporting the surface", count);
  for (int i = 0; i < count; ++i) {
    const cv::Rect tile(i % columns * kSurfaceTile, i / columns * kSurfaceTile, kSurfaceTile, kSurfaceTile);
    cv::Mat1f heights = is_dense ? denseOver(*image, grid, tile) : smoothOver(*surface, footprints, grid, tile);
    if (job.heights)
      heights -= spreadOverTile<float>(
          grid, tile, [&](const nav::Geodetic& place) { return static_cast<float>(job.heights->separationAt(place)); });
    terrain::writeSurfaceTile(*file, i % columns, i / columns, {heights[0]});
    job.progress.advance();
  }
  terrain::finishWriting(std::move(file));
}

}  // namespace triptych::app
