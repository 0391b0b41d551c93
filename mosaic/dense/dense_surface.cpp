#include "mosaic/dense/dense_surface.h"

#include <atomic>
#include <set>

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "mosaic/checkpoints/packing.h"
#include "mosaic/global/in_order.h"
#include "mosaic/image/node_mesh.h"
#include "terrain/reference/heights.h"
#include "terrain/surface/bare_earth.h"
#include "terrain/surface/fitted_surface.h"

namespace triptych::mosaic {
namespace {

std::string keyOfPlan(const StereoPlan& plan, std::span<const PlacedFrame> frames) {
  std::string key = pack(plan.grid.top_left, plan.cell_m, plan.grid.width, plan.grid.height);
  for (const PlacedFrame& frame : frames)
    key += pack(frame.sourceNumber(), frame.world_from_camera.position, frame.footprint);
  return digestOf(key);
}

std::string nameOfPair(std::size_t pair) {
  return "pair-" + std::to_string(pair);
}

int floorOver(int value, int divisor) {
  return cvFloor(1.0 * value / divisor);
}

}  // namespace

DenseSurface::DenseSurface(const nav::WorldFrame& world, std::shared_ptr<const terrain::HeightField> ground,
                           std::vector<PlacedFrame> frames, StereoPlan plan, const CheckpointStore& store)
    : world_(world),
      ground_(std::move(ground)),
      frames_(std::move(frames)),
      plan_(std::move(plan)),
      store_(store.within(keyOfPlan(plan_, frames_) + "-surface")) {
  constexpr int kReach = SurfaceTile::kReach;
  for (int pair = 0; pair < std::ssize(plan_.pairs); ++pair) {
    const cv::Rect cells = (plan_.pairs[pair].cells + cv::Size(2 * kReach, 2 * kReach) - cv::Point(kReach, kReach)) &
                           cv::Rect(0, 0, grid().width, grid().height);
    for (int row = cells.y / kSide; row * kSide < cells.br().y; ++row) {
      for (int column = cells.x / kSide; column * kSide < cells.br().x; ++column)
        pairs_by_tile_[{column, row}].push_back(pair);
    }
  }
  for (const PlacedFrame& frame : frames_) {
    std::vector<cv::Point>& outline = footprints_.emplace_back();
    for (const Vector3d& point : frame.footprint) {
      const Vector2d cell = grid().pixelOf(world.toGeodetic(point)).value();
      outline.emplace_back(cvRound(cell.x()), cvRound(cell.y()));
    }
  }
}

void DenseSurface::match(const Share& share, Progress& progress) const {
  const std::pair range = share.of(plan_.pairs.size());
  const std::vector<std::string> names = store_.names();
  const std::set<std::string> done(names.begin(), names.end());
  LruCache<int, Image> images(64);
  const auto imageOf = [&](int frame) {
    return images.get(
        frame, [&] { return readImage(frames_[frame].file, Colour::kGrey, stereoSideOf(frames_[frame], plan_)); });
  };
  progress.begin("Measuring the surface", range.second - range.first);
  forEachInOrder(range, [&](std::size_t number) {
    const StereoPair& pair = plan_.pairs[number];
    if (!done.contains(nameOfPair(number)) || !store_.load(nameOfPair(number)))
      store_.save(nameOfPair(number),
                  measureHeights(world_, plan_, pair, frames_, *imageOf(pair.first), *imageOf(pair.second)).packed());
    progress.advance();
  });
}

std::shared_ptr<const HeightPatch> DenseSurface::patchOf(int pair) const {
  return patches_.get(pair, [&] {
    std::optional<std::string> bytes = store_.load(nameOfPair(pair));
    if (!bytes)
      throw Error("tile-lost", store_.folder().string(), "a finished part of the surface has been lost", "Run again");
    return HeightPatch::unpacked(std::move(*bytes));
  });
}

void DenseSurface::fitGround() {
  constexpr double kMostSamples = 40000;
  constexpr std::size_t kFewestSamples = 30;
  const int stride =
      std::max(16, cvCeil(std::sqrt(static_cast<double>(pairs_by_tile_.size()) * kSide * kSide / kMostSamples)));
  std::vector<Vector3d> points;  // In the world frame, with their heights above the smooth ground.
  if (!unpack(store_.load("samples"), points)) {
    HeightSamples samples(stride);
    for (int pair = 0; pair < std::ssize(plan_.pairs); ++pair) samples.add(*patchOf(pair));
    for (const Vector3d& sample : samples.points()) {
      nav::Geodetic place = grid().crs.toGeodetic(grid().toMap(sample.head<2>())).value();
      place.height_m = sample.z() - ground_->heightAt(place).value();
      points.push_back(world_.toWorld(place));
    }
    store_.save("samples", pack(points));
  }
  if (points.size() >= kFewestSamples)
    correction_ = std::make_shared<terrain::FittedSurface>(world_, terrain::pointsOnBareEarth(world_, points),
                                                           3 * stride * plan_.cell_m);
}

double DenseSurface::groundAt(const nav::Geodetic& place) const {
  return ground_->heightAt(place).value() + (correction_ ? correction_->heightAt(place).value() : 0);
}

double DenseSurface::finish(Progress& progress) {
  double measured_m2 = 0;
  const bool is_done = unpack(store_.load("area"), measured_m2);
  if (!is_done) match({}, progress);
  fitGround();
  if (is_done) return measured_m2;
  std::vector<Place> places;
  for (const auto& entry : pairs_by_tile_) places.push_back(entry.first);
  std::atomic<std::int64_t> cells = 0;
  progress.begin("Joining the surface", places.size());
  forEachInOrder({0, places.size()}, [&](std::size_t i) {
    cells += cv::countNonZero(tileAt(places[i])->support);
    progress.advance();
  });
  measured_m2 = static_cast<double>(cells) * square(plan_.cell_m);
  store_.save("area", pack(measured_m2));
  return measured_m2;
}

cv::Mat1f DenseSurface::groundOver(const cv::Rect& cells) const {
  const NodeMesh mesh(cells.size());
  cv::Mat1f heights(mesh.size);
  for (int node = 0; node < mesh.size.area(); ++node)
    heights(mesh.nodeOf(node)) = static_cast<float>(
        groundAt(grid().crs.toGeodetic(grid().toMap(Vector2d(cells.x, cells.y) + mesh.pixelOf(node))).value()));
  return NodeMesh::spread(heights, {{}, cells.size()});
}

SurfaceTile DenseSurface::fuse(const Place& place) const {
  const cv::Point reach(SurfaceTile::kReach, SurfaceTile::kReach);
  const cv::Rect own(place.first * kSide, place.second * kSide, kSide, kSide);
  const cv::Rect cells(own.tl() - reach, own.br() + reach);
  std::vector<std::shared_ptr<const HeightPatch>> patches;
  for (const int pair : pairs_by_tile_.at(place)) patches.push_back(patchOf(pair));
  const SurfaceTile wide = fuseHeights(cells, patches, groundOver(cells), plan_.cell_m);
  return {wide.heights(own - cells.tl()).clone(), wide.support(own - cells.tl()).clone()};
}

std::shared_ptr<const SurfaceTile> DenseSurface::tileAt(const Place& place) const {
  return tiles_.get(place, [&] {
    if (!pairs_by_tile_.contains(place))
      return SurfaceTile{groundOver({place.first * kSide, place.second * kSide, kSide, kSide}),
                         cv::Mat1b(kSide, kSide, uchar{0})};
    const std::string name = fmt::format("tile-{}-{}", place.first, place.second);
    constexpr std::size_t kCells = std::size_t{kSide} * kSide;
    if (std::optional<std::string> bytes = store_.load(name))
      return SurfaceTile{cv::Mat(kSide, kSide, CV_32F, bytes->data()).clone(),
                         cv::Mat(kSide, kSide, CV_8U, bytes->data() + sizeof(float) * kCells).clone()};
    SurfaceTile tile = fuse(place);
    store_.save(name, std::string(tile.heights.ptr<char>(), sizeof(float) * kCells) +
                          std::string(tile.support.ptr<char>(), kCells));
    return tile;
  });
}

SurfaceTile DenseSurface::over(const cv::Rect& cells, int stride) const {
  SurfaceTile part{cv::Mat1f(cells.size()), cv::Mat1b(cells.size())};
  for (int top = 0, bottom = 0; top < cells.height; top = bottom) {
    const int row = floorOver((cells.y + top) * stride, kSide);
    bottom = std::min(floorOver((row + 1) * kSide - 1, stride) + 1 - cells.y, cells.height);
    for (int left = 0, right = 0; left < cells.width; left = right) {
      const int column = floorOver((cells.x + left) * stride, kSide);
      right = std::min(floorOver((column + 1) * kSide - 1, stride) + 1 - cells.x, cells.width);
      const std::shared_ptr<const SurfaceTile> tile = tileAt({column, row});
      for (int y = top; y < bottom; ++y) {
        for (int x = left; x < right; ++x) {
          const cv::Point cell((cells.x + x) * stride - column * kSide, (cells.y + y) * stride - row * kSide);
          part.heights(y, x) = tile->heights(cell);
          part.support(y, x) = tile->support(cell);
        }
      }
    }
  }
  return part;
}

std::optional<double> DenseSurface::heightAt(const nav::Geodetic& place) const {
  const std::optional<Vector2d> cell = grid().pixelOf(place);
  if (!cell || cell->minCoeff() < 0 || cell->x() > grid().width || cell->y() > grid().height) return groundAt(place);
  const Vector2d first = cell->array().floor();
  const Eigen::Vector2f part = (*cell - first).cast<float>();
  return heightBetween(Eigen::Array4f(over({cvRound(first.x()), cvRound(first.y()), 2, 2}).heights[0]), part.x(),
                       part.y(), wallHeight());
}

cv::Mat1b DenseSurface::seenIn(const Place& place) const {
  const cv::Rect cells(place.first * kSide, place.second * kSide, kSide, kSide);
  cv::Mat1b is_seen(cells.size(), 0);
  for (const std::vector<cv::Point>& outline : footprints_) {
    if (!(cv::boundingRect(outline) & cells).empty())
      cv::fillPoly(is_seen, std::vector{outline}, 255, cv::LINE_8, 0, -cells.tl());
  }
  return is_seen;
}

void DenseSurface::write(const std::filesystem::path& file, Progress& progress) const {
  const int columns = (grid().width - 1) / kSide + 1;
  const int count = columns * ((grid().height - 1) / kSide + 1);
  terrain::Dataset dataset = terrain::createSurfaceFile(file, grid(), 2, terrain::HeightDatum::kEllipsoid);

  progress.begin("Saving the surface", count);
  for (int i = 0; i < count; ++i) {
    const Place place(i % columns, i / columns);
    progress.advance();
    const cv::Mat1b is_seen = seenIn(place);
    if (cv::countNonZero(is_seen) == 0) continue;
    const std::shared_ptr<const SurfaceTile> tile = tileAt(place);
    // Steps of a power of two, far finer than it is known, leave zero bits that compress well.
    const double step_m = std::exp2(std::floor(std::log2(plan_.cell_m / 16)));
    std::array<cv::Mat1f, 2> bands{cv::Mat1f(cv::Mat1i(cv::Mat1f(tile->heights / step_m))) * step_m,
                                   cv::Mat1f(tile->support)};
    for (cv::Mat1f& band : bands) band.setTo(NAN, ~(is_seen | (tile->support > 0)));
    terrain::writeSurfaceTile(*dataset, place.first, place.second, {bands[0][0], bands[1][0]});
  }
  terrain::finishWriting(std::move(dataset));
}

}  // namespace triptych::mosaic
