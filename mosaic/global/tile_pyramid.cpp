#include "mosaic/global/tile_pyramid.h"

#include <fmt/core.h>
#include <tbb/parallel_for_each.h>

#include "mosaic/checkpoints/packing.h"
#include "nav/job/input_error.h"

namespace cereal {
TRIPTYCH_PACK(triptych::mosaic::TileTally, by_overlap, squared_sigmas)
}

namespace triptych::mosaic {
namespace {

std::string checkpointName(int level, const TilePyramid::Place& place) {
  return fmt::format("tile-{}-{}-{}", level, place.first, place.second);
}

}  // namespace

TileTally& TileTally::operator+=(const TileTally& other) {
  for (std::size_t i = 0; i < by_overlap.size(); ++i) by_overlap[i] += other.by_overlap[i];
  squared_sigmas += other.squared_sigmas;
  return *this;
}

TilePyramid::TilePyramid(terrain::MapGrid grid, std::vector<Raster> rasters, CheckpointStore store)
    : grid_(std::move(grid)), rasters_(std::move(rasters)), store_(std::move(store)) {}

std::optional<TileTally> TilePyramid::tallyOf(const Place& place) const {
  TileTally tally;
  return unpack(store_.load(checkpointName(0, place)), tally) ? std::optional(tally) : std::nullopt;
}

void TilePyramid::put(const Place& place, const std::vector<cv::Mat>& pixels, const TileTally& tally) const {
  save(0, place, pixels, tally);
}

void TilePyramid::save(int level, const Place& place, const std::vector<cv::Mat>& pixels,
                       const TileTally& tally) const {
  std::vector<std::string> tiles;
  for (std::size_t i = 0; i < pixels.size(); ++i) tiles.push_back(encodeTile(pixels[i], rasters_[i].bands));
  store_.save(checkpointName(level, place), pack(tally, tiles));
}

std::vector<std::string> TilePyramid::tilesAt(int level, const Place& place) const {
  TileTally tally;
  std::vector<std::string> tiles;
  if (!unpack(store_.load(checkpointName(level, place)), tally, tiles))
    throw Error("tile-lost", store_.folder().string(), "a finished tile has been lost", "Run again");
  return tiles;
}

void TilePyramid::summarise(int level, const Place& place, const std::set<Place>& below) const {
  constexpr int kHalf = kTileSize / 2;
  if (store_.load(checkpointName(level, place))) return;
  std::vector<cv::Mat> pixels;
  for (int i = 0; i < 4; ++i) {
    const Place part(2 * place.first + i % 2, 2 * place.second + i / 2);
    const std::vector<std::string> tiles = below.contains(part) ? tilesAt(level - 1, part) : std::vector<std::string>();
    for (std::size_t raster = 0; raster < tiles.size(); ++raster) {
      if (pixels.size() == raster) pixels.push_back(clearTile(rasters_[raster].bands));
      halveTile(decodeTile(tiles[raster], rasters_[raster].bands))
          .copyTo(pixels[raster]({i % 2 * kHalf, i / 2 * kHalf, kHalf, kHalf}));
    }
  }
  save(level, place, pixels, {});
}

void TilePyramid::write(std::set<Place> places, const std::string& stage, Progress& progress) const {
  std::vector<std::set<Place>> levels(terrain::TileLayout{grid_.width, grid_.height}.levels());
  levels[0] = std::move(places);
  std::size_t overviews = 0;
  for (std::size_t level = 1; level < levels.size(); ++level) {
    for (const auto& [column, row] : levels[level - 1]) levels[level].emplace(column / 2, row / 2);
    overviews += levels[level].size();
  }
  progress.begin(stage, overviews + rasters_.size() * (overviews + levels[0].size()));
  for (int level = 1; level < std::ssize(levels); ++level) {
    tbb::parallel_for_each(levels[level], [&](const Place& place) {
      summarise(level, place, levels[level - 1]);
      progress.advance();
    });
  }
  std::uint64_t bytes = 0;
  for (const std::string& name : store_.names()) bytes += std::filesystem::file_size(store_.folder() / name);
  for (std::size_t raster = 0; raster < rasters_.size(); ++raster) {
    terrain::writeCog(rasters_[raster].file, grid_, rasters_[raster].bands, bytes, [&](int level, int column, int row) {
      if (!levels[level].contains({column, row})) return std::string();
      std::vector<std::string> tiles = tilesAt(level, {column, row});
      progress.advance();
      return tiles.empty() ? std::string() : std::move(tiles[raster]);
    });
  }
}

void writeAsMosaic(const std::filesystem::path& file, const terrain::MapGrid& grid, const cv::Mat4b& pixels,
                   const std::string& stage, Progress& progress) {
  const CheckpointStore store(file.string() + ".pieces");
  store.clear();
  const TilePyramid pyramid(grid, {{file}}, store);
  const Eigen::Array2i tiles = terrain::TileLayout{grid.width, grid.height}.tilesAt(0);
  std::set<TilePyramid::Place> places;
  for (int i = 0; i < tiles.prod(); ++i) places.emplace(i % tiles.x(), i / tiles.x());
  tbb::parallel_for_each(places, [&](const TilePyramid::Place& place) {
    const cv::Rect area(place.first * kTileSize, place.second * kTileSize, kTileSize, kTileSize);
    pyramid.put(place, {pixels(area & cv::Rect({}, pixels.size()))}, {});
  });
  pyramid.write(std::move(places), stage, progress);
  store.clear();
}

}  // namespace triptych::mosaic
