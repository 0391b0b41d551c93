#include "mosaic/global/global_mosaic.h"

#include <map>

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
  cv::Mat pixels;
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

std::map<std::uint64_t, Tile> tilesUnder(std::span<const AlignedBox2d> boxes, const terrain::MapGrid& grid) {
  const auto tileAt = [&](double x, double y) -> Eigen::Array2i {
    const Eigen::Array2d pixel = Eigen::Array2d(x - grid.top_left.x(), grid.top_left.y() - y) / grid.pixel_size.array();
    return pixel.cast<int>().max(0).min(Eigen::Array2i(grid.width - 1, grid.height - 1)) / kTileSize;
  };
  std::map<std::uint64_t, Tile> tiles;
  for (int frame = 0; frame < std::ssize(boxes); ++frame) {
    if (boxes[frame].isEmpty()) continue;
    const Eigen::Array2i first = tileAt(boxes[frame].min().x(), boxes[frame].max().y());
    const Eigen::Array2i last = tileAt(boxes[frame].max().x(), boxes[frame].min().y());
    for (int row = first.y(); row <= last.y(); ++row) {
      for (int column = first.x(); column <= last.x(); ++column) {
        Tile& tile = tiles[zOrder(column, row)];
        tile.area = cv::Rect(column * kTileSize, row * kTileSize, kTileSize, kTileSize) &
                    cv::Rect(0, 0, grid.width, grid.height);
        tile.frames.push_back(frame);
      }
    }
  }
  return tiles;
}

void paintTiles(std::map<std::uint64_t, Tile> tiles, const TilePainter& painter, std::span<const Vector2d> boundary,
                MosaicWriter& writer, Progress& progress) {
  progress.begin("Drawing the mosaic", tiles.size());
  auto next = tiles.begin();
  const auto take = [&](tbb::flow_control& control) -> Tile* {
    if (next != tiles.end()) return &(next++)->second;
    control.stop();
    return nullptr;
  };
  const auto paint = [&](Tile* tile) {
    tile->pixels = painter.paint(tile->area, tile->frames);
    if (!boundary.empty()) clearOutside(boundary, tile->area.tl(), tile->pixels);
    return tile;
  };
  const auto write = [&](Tile* tile) {
    writer.write(tile->area.tl(), tile->pixels);
    tile->pixels.release();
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

  MosaicWriter writer(file, grid);
  paintTiles(tilesUnder(boxes, grid), TilePainter(world, ground, frames, grid, gsd_m), boundary, writer, progress);
  writer.finish("Compressing the mosaic", progress);
  return {grid.width, grid.height, gsd_m, crs.name()};
}

}  // namespace triptych::mosaic
