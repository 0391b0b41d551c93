#include "mosaic/global/global_mosaic.h"

#include <numeric>

#include <opencv2/core.hpp>

#include "mosaic/checkpoints/packing.h"
#include "mosaic/global/border.h"
#include "mosaic/global/boundary.h"
#include "mosaic/global/in_order.h"
#include "mosaic/global/mosaic_grid.h"
#include "mosaic/global/tile_painter.h"
#include "mosaic/global/tile_pyramid.h"
#include "nav/geometry/statistics.h"
#include "nav/job/input_error.h"

namespace triptych::mosaic {
namespace {

using Eigen::AlignedBox2d;

struct Tile {
  TilePyramid::Place place;
  std::vector<int> frames;
  TileTally tally;
};

/// The frames' median ground sample distance, to two significant digits.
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
    throw InputError("boundary-misses-flight", "--boundary", "no frame shows ground within it",
                     "Draw it over the flight, latitude first, or clear it");
  return all;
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

std::vector<Tile> tilesOf(const MosaicScene& scene, int margin) {
  std::vector<Tile> tiles;
  const MosaicScene::Squares squares = scene.squares(kTileSize, margin);
  for (const MosaicScene::Square& place : MosaicScene::inZOrder(squares)) tiles.push_back({place, squares.at(place)});
  return tiles;
}

/// Where the mosaic lies.
struct Sheet {
  terrain::MapGrid grid;
  double gsd_m = 0;
  std::vector<cv::Rect> boxes;
  std::vector<Vector2d> boundary;
};

Sheet sheetOf(const MosaicJob& job) {
  const MosaicOptions& options = job.options;
  const nav::Geodetic middle =
      job.world.toGeodetic(job.main_frames[job.main_frames.size() / 2].world_from_camera.position);
  const terrain::Crs crs = options.crs ? *options.crs : terrain::Crs::utmAt(middle);
  const double gsd_m = options.gsd_m.value_or(ownResolution(job.main_frames));
  const std::vector<AlignedBox2d> boxes = boxesOf(job.world, job.frames, crs, middle, options.boundary);
  Sheet sheet{
      gridAround(unionOf(boxesOf(job.world, job.all_frames, crs, middle, options.boundary)), crs, middle, gsd_m),
      gsd_m};
  const terrain::TileLayout even = terrain::TileLayout{sheet.grid.width, sheet.grid.height}.evened();
  sheet.grid.width = even.width;
  sheet.grid.height = even.height;
  sheet.boxes = inPixels(boxes, sheet.grid);
  for (const nav::Geodetic& corner : options.boundary) sheet.boundary.push_back(sheet.grid.pixelOf(corner).value());
  return sheet;
}

Border borderOf(const MosaicJob& job, const terrain::MapGrid& grid) {
  std::vector<Border::Outline> outlines;
  for (const PlacedFrame& frame : job.frames) {
    Border::Outline& outline = outlines.emplace_back();
    for (const Vector3d& point : frame.footprint) {
      const Vector2d pixel = grid.pixelOf(job.world.toGeodetic(point)).value();
      outline.emplace_back(pixel.x(), pixel.y());
    }
  }
  return {outlines, {grid.width, grid.height}};
}

std::string keyOf(const MosaicJob& job, const Sheet& sheet) {
  const terrain::MapGrid& grid = sheet.grid;
  std::string key = pack(grid.crs.wkt(), grid.top_left, grid.pixel_size, grid.width, grid.height, sheet.boundary);
  key += pack(job.ground.spacing());
  for (const auto& [frame, corners] : job.options.chosen) {
    for (const nav::Geodetic& corner : corners) key += pack(frame, corner.lat_deg, corner.lon_deg);
  }
  for (const PlacedFrame& frame : job.frames)
    key += pack(frame.sourceNumber(), frame.world_from_camera.position, frame.footprint);
  return digestOf(key);
}

/// Also clears the layers where nothing is painted.
TileTally takeTally(PaintedTile& tile) {
  cv::Mat alpha;
  cv::extractChannel(tile.pixels, alpha, tile.pixels.channels() - 1);
  const cv::Mat is_painted = alpha > 0;
  const cv::Mat overlap = cv::min(tile.overlap, 3);
  TileTally tally{.squared_sigmas = cv::norm(tile.sigma_m, cv::NORM_L2SQR, is_painted)};
  for (int count = 1; count <= 3; ++count)
    tally.by_overlap[count - 1] = cv::countNonZero((overlap == count) & is_painted);
  for (cv::Mat1f* layer : {&tile.source, &tile.overlap, &tile.sigma_m})
    layer->setTo(terrain::kNoLayerValue, ~is_painted);
  return tally;
}

double pixelsIn(const TileTally& tally) {
  return std::reduce(tally.by_overlap.begin(), tally.by_overlap.end());
}

/// A float band has no alpha, but NaN where it is clear.
cv::Mat asStored(const cv::Mat& pixels) {
  if (pixels.depth() != CV_32F) return pixels;
  std::vector<cv::Mat> bands;
  cv::split(pixels, bands);
  return bands[0].setTo(NAN, bands[1] == 0);
}

/// What is settled before any tile is painted.
struct MosaicDraft {
  MosaicDraft(const MosaicJob& job, Progress& progress)
      : sheet(sheetOf(job)),
        checkpoints(job.checkpoints.within(keyOf(job, sheet))),
        scene(job.world, job.ground, job.frames, sheet.grid, sheet.gsd_m, sheet.boxes,
              job.checkpoints.within(keyOf(job, sheet) + "-thumbnails")),
        exposures(scene, checkpoints, progress),
        seams(seamsOf(job, progress)) {}

  [[nodiscard]] Seams seamsOf(const MosaicJob& job, Progress& progress) const {
    if (job.seam_frames.data() != job.frames.data()) {
      MosaicJob model = job;
      model.frames = job.seam_frames;
      return {MosaicDraft(model, progress).seams, job.seam_frames, job.frames};
    }
    Seams own(scene, exposures, checkpoints, progress);
    for (const auto& [number, corners] : job.options.chosen) {
      const auto frame = std::ranges::find(job.frames, number, &PlacedFrame::sourceNumber);
      std::vector<Vector2d> polygon;
      for (const nav::Geodetic& corner : corners)
        polygon.push_back(sheet.grid.pixelOf(corner).value_or(Vector2d::Zero()));
      if (frame != job.frames.end()) own.impose(static_cast<int>(frame - job.frames.begin()), polygon);
    }
    return own;
  }

  Sheet sheet;
  CheckpointStore checkpoints;
  MosaicScene scene;
  Exposures exposures;
  Seams seams;
};

class MosaicMaker {
 public:
  MosaicMaker(const MosaicJob& job, const std::filesystem::path& file, Progress& progress)
      : draft_(job, progress),
        border_(borderOf(job, sheet_.grid)),
        rasters_(rastersOf(job, file)),
        pyramid_(sheet_.grid, rasters_,
                 job.checkpoints.within(keyOf(job, sheet_) + (job.options.has_layers ? "-layers" : "-tiles"))),
        painter_(draft_.scene, draft_.exposures, draft_.seams, job.options.ground_sigma_m,
                 job.options.lone_ground_sigma_m),
        tiles_(tilesOf(draft_.scene, painter_.margin())),
        progress_(progress) {}

  void paint(const Share& share) {
    const std::pair range = share.of(tiles_.size());
    progress_.begin("Drawing the mosaic", range.second - range.first);
    forEachInOrder(range, [&](std::size_t i) {
      const std::optional<TileTally> kept = pyramid_.tallyOf(tiles_[i].place);
      tiles_[i].tally = kept ? *kept : paintTile(tiles_[i]);
      progress_.advance();
    });
  }

  [[nodiscard]] MosaicFacts write() const {
    std::set<TilePyramid::Place> places;
    TileTally all;
    for (const Tile& tile : tiles_) {
      if (pixelsIn(tile.tally) > 0) places.insert(tile.place);
      all += tile.tally;
    }
    pyramid_.write(std::move(places), "Saving the mosaic", progress_);
    MosaicFacts facts{sheet_.grid.width, sheet_.grid.height, sheet_.gsd_m, sheet_.grid.crs.name()};
    for (std::size_t i = 0; i < facts.area_m2.size(); ++i) facts.area_m2[i] = square(facts.gsd_m) * all.by_overlap[i];
    facts.sigma_m = std::sqrt(all.squared_sigmas / std::max(pixelsIn(all), 1.0));
    return facts;
  }

 private:
  static std::vector<TilePyramid::Raster> rastersOf(const MosaicJob& job, const std::filesystem::path& file) {
    using enum terrain::Bands;
    std::vector<TilePyramid::Raster> rasters{
        {file, std::array{kRgba, kDeep, kFloats}.at(static_cast<std::size_t>(job.frames.front().samples))}};
    for (const char* name : std::span(kLayerNames).first(job.options.has_layers ? kLayerNames.size() : 0))
      rasters.push_back({fileBeside(file, name), terrain::Bands::kLayer});
    return rasters;
  }

  [[nodiscard]] TileTally paintTile(const Tile& tile) const {
    const cv::Rect area = cv::Rect(tile.place.first * kTileSize, tile.place.second * kTileSize, kTileSize, kTileSize) &
                          cv::Rect(0, 0, sheet_.grid.width, sheet_.grid.height);
    PaintedTile painted = painter_.paint(area, tile.frames);
    border_.trim(area.tl(), painted.pixels);
    if (!sheet_.boundary.empty()) clearOutside(sheet_.boundary, area.tl(), painted.pixels);
    const TileTally tally = takeTally(painted);
    std::vector<cv::Mat> pixels{asStored(painted.pixels), painted.source, painted.overlap, painted.sigma_m};
    pixels.resize(pixelsIn(tally) > 0 ? rasters_.size() : 0);
    pyramid_.put(tile.place, pixels, tally);
    return tally;
  }

  MosaicDraft draft_;
  const Sheet& sheet_ = draft_.sheet;
  Border border_;
  std::vector<TilePyramid::Raster> rasters_;
  TilePyramid pyramid_;
  TilePainter painter_;
  std::vector<Tile> tiles_;
  Progress& progress_;
};

}  // namespace

MosaicFacts writeGlobalMosaic(const std::filesystem::path& file, const MosaicJob& job, Progress& progress) {
  MosaicMaker maker(job, file, progress);
  maker.paint({});
  return maker.write();
}

void prepareGlobalMosaic(const MosaicJob& job, const std::optional<Share>& share, Progress& progress) {
  MosaicMaker maker(job, {}, progress);
  if (share) maker.paint(*share);
}

std::filesystem::path fileBeside(const std::filesystem::path& mosaic_file, const std::string& name) {
  return mosaic_file.parent_path() / (mosaic_file.stem().string() + "-" + name + mosaic_file.extension().string());
}

}  // namespace triptych::mosaic
