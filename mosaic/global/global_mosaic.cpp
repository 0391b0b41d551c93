#include "mosaic/global/global_mosaic.h"

#include <deque>
#include <map>
#include <utility>

#include <opencv2/core.hpp>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include "mosaic/global/boundary.h"
#include "mosaic/global/mosaic_file.h"
#include "mosaic/global/mosaic_grid.h"
#include "mosaic/global/tile_painter.h"
#include "nav/geometry/statistics.h"
#include "nav/job/input_error.h"

namespace triptych::mosaic {
namespace {

using Eigen::AlignedBox2d;

struct Tile {
  cv::Rect area;
  std::vector<int> frames;
  PaintedTile painted;
};

/// The frames' usual resolution, to two digits.
double ownResolution(std::span<const PlacedFrame> frames) {
  std::vector<double> sizes;
  for (const PlacedFrame& frame : frames) sizes.push_back(frame.groundResolution());
  const double size = nav::median(std::move(sizes));
  const double scale = std::pow(10, 1 - std::floor(std::log10(size)));
  return std::round(size * scale) / scale;
}

/// Each footprint's box on the map, with room for relief between the outline's points, and cut to the boundary's.
std::vector<AlignedBox2d> boxesOf(const nav::WorldFrame& world, std::span<const PlacedFrame> frames,
                                  const terrain::Crs& crs, const nav::Geodetic& middle,
                                  std::span<const nav::Geodetic> boundary) {
  constexpr double kRoom = 0.04;
  const AlignedBox2d limit = boxAround(boundary, crs, middle);
  std::vector<AlignedBox2d> boxes;
  for (const PlacedFrame& frame : frames) {
    AlignedBox2d box;
    for (const Vector3d& point : frame.footprint) box.extend(onMap(world.toGeodetic(point), crs, middle));
    boxes.emplace_back(box.min() - kRoom * box.sizes(), box.max() + kRoom * box.sizes());
    if (!boundary.empty()) boxes.back().clamp(limit);
  }
  return boxes;
}

AlignedBox2d unionOf(std::span<const AlignedBox2d> boxes) {
  AlignedBox2d all;
  for (const AlignedBox2d& box : boxes) {
    if (!box.isEmpty()) all.extend(box);
  }
  if (all.isEmpty())
    throw InputError("--boundary", "no frame shows ground within it",
                     "Draw it over the flight, latitude first, or clear it");
  return all;
}

/// Interleaves the bits of a tile's column and row. Tiles near in this order are near on the map, and share frames.
std::uint64_t zOrder(unsigned column, unsigned row) {
  std::uint64_t order = 0;
  for (unsigned bit = 0; bit < 16; ++bit) order |= (((column >> bit) & 1U) | ((row >> bit) & 1U) << 1U) << (2 * bit);
  return order;
}

std::vector<cv::Rect> inPixels(std::span<const AlignedBox2d> boxes, const terrain::MapGrid& grid) {
  const auto pixelAt = [&](double x, double y) {
    return cv::Point2d((x - grid.top_left.x()) / grid.pixel_size.x(), (grid.top_left.y() - y) / grid.pixel_size.y());
  };
  std::vector<cv::Rect> areas;
  for (const AlignedBox2d& box : boxes)
    areas.push_back(box.isEmpty() ? cv::Rect()
                                  : cv::Rect(pixelAt(box.min().x(), box.max().y()),
                                             pixelAt(box.max().x(), box.min().y()) + cv::Point2d(1, 1)));
  return areas;
}

std::map<std::uint64_t, Tile> tilesOf(const MosaicScene& scene, const terrain::MapGrid& grid, int margin) {
  std::map<std::uint64_t, Tile> tiles;
  for (auto& [square, frames] : scene.squares(kTileSize, margin)) {
    const auto [column, row] = square;
    tiles[zOrder(column, row)] = {
        cv::Rect(column * kTileSize, row * kTileSize, kTileSize, kTileSize) & cv::Rect(0, 0, grid.width, grid.height),
        std::move(frames)};
  }
  return tiles;
}

/// Writes the mosaic and its layers, and sums up what they hold.
class Output {
 public:
  Output(const std::filesystem::path& file, const terrain::MapGrid& grid, bool is_deep, bool has_layers, double gsd_m)
      : mosaic_(file, grid, is_deep ? terrain::Bands::kDeep : terrain::Bands::kRgba),
        facts_{grid.width, grid.height, gsd_m, grid.crs.name()} {
    for (const char* name : std::span(kLayerNames).first(has_layers ? kLayerNames.size() : 0))
      layers_.emplace_back(fileBeside(file, name), grid, terrain::Bands::kLayer);
  }

  void write(const cv::Point& top_left, PaintedTile tile) {
    cv::Mat alpha;
    cv::extractChannel(tile.pixels, alpha, tile.pixels.channels() - 1);
    const cv::Mat is_painted = alpha > 0;
    if (cv::countNonZero(is_painted) == 0) return;
    mosaic_.write(top_left, tile.pixels);
    const cv::Mat overlap = cv::min(tile.overlap, 3);
    for (int count = 1; count <= 3; ++count)
      facts_.area_m2[count - 1] += square(facts_.gsd_m) * cv::countNonZero((overlap == count) & is_painted);
    squared_sigma_ += square(facts_.gsd_m) * cv::norm(tile.sigma_m, cv::NORM_L2SQR, is_painted);
    const std::array layers{&tile.source, &tile.overlap, &tile.sigma_m};
    for (std::size_t i = 0; i < layers_.size(); ++i)
      layers_[i].write(top_left, layers[i]->setTo(terrain::kNoLayerValue, ~is_painted));
  }

  MosaicFacts finish(Progress& progress) {
    mosaic_.finish("Compressing the mosaic", progress);
    for (MosaicWriter& layer : layers_) layer.finish("Compressing a layer", progress);
    const double area = facts_.area_m2[0] + facts_.area_m2[1] + facts_.area_m2[2];
    facts_.sigma_m = area > 0 ? std::sqrt(squared_sigma_ / area) : 0;
    return facts_;
  }

 private:
  MosaicWriter mosaic_;
  std::deque<MosaicWriter> layers_;
  MosaicFacts facts_;
  double squared_sigma_ = 0;
};

void paintTiles(std::map<std::uint64_t, Tile> tiles, const TilePainter& painter, std::span<const Vector2d> boundary,
                Output& output, Progress& progress) {
  progress.begin("Drawing the mosaic", tiles.size());
  auto next = tiles.begin();
  const auto take = [&](tbb::flow_control& control) -> Tile* {
    if (next != tiles.end()) return &(next++)->second;
    control.stop();
    return nullptr;
  };
  const auto paint = [&](Tile* tile) {
    tile->painted = painter.paint(tile->area, tile->frames);
    if (!boundary.empty()) clearOutside(boundary, tile->area.tl(), tile->painted.pixels);
    return tile;
  };
  const auto write = [&](Tile* tile) {
    output.write(tile->area.tl(), std::exchange(tile->painted, {}));
    progress.advance();
  };
  tbb::parallel_pipeline(4 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
                         tbb::make_filter<void, Tile*>(tbb::filter_mode::serial_in_order, take) &
                             tbb::make_filter<Tile*, Tile*>(tbb::filter_mode::parallel, paint) &
                             tbb::make_filter<Tile*, void>(tbb::filter_mode::serial_in_order, write));
}

}  // namespace

MosaicFacts writeGlobalMosaic(const std::filesystem::path& file, const nav::WorldFrame& world,
                              const nav::Surface& ground, std::span<const PlacedFrame> frames,
                              const MosaicOptions& options, Progress& progress) {
  const nav::Geodetic middle = world.toGeodetic(frames[frames.size() / 2].world_from_camera.position);
  const terrain::Crs crs = options.crs ? *options.crs : terrain::Crs::utmAt(middle);
  const double gsd_m = options.gsd_m.value_or(ownResolution(frames));
  const std::vector<AlignedBox2d> boxes = boxesOf(world, frames, crs, middle, options.boundary);
  const terrain::MapGrid grid = gridAround(unionOf(boxes), crs, middle, gsd_m);
  std::vector<Vector2d> boundary;
  for (const nav::Geodetic& corner : options.boundary) boundary.push_back(grid.pixelOf(corner).value());

  const MosaicScene scene(world, ground, frames, grid, gsd_m, inPixels(boxes, grid));
  const Exposures exposures(scene, progress);
  const Seams seams(scene, exposures, progress);
  const TilePainter painter(scene, exposures, seams, options.ground_sigma_m);
  Output output(file, grid, frames.front().is_deep, options.has_layers, gsd_m);
  paintTiles(tilesOf(scene, grid, painter.margin()), painter, boundary, output, progress);
  return output.finish(progress);
}

std::filesystem::path fileBeside(const std::filesystem::path& mosaic_file, const std::string& name) {
  return mosaic_file.parent_path() / (mosaic_file.stem().string() + "-" + name + mosaic_file.extension().string());
}

}  // namespace triptych::mosaic
