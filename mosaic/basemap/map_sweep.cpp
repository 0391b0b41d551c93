#include "mosaic/basemap/map_sweep.h"

#include <opencv2/imgproc.hpp>
#include <tbb/parallel_for.h>

namespace triptych::mosaic {
namespace {

struct SweepPeak {
  double score = 0;
  Vector2d north_east;
  TurnAndScale warp;
};

struct SweepTile {
  PlanGrid places;  ///< Of the picture's middle.
  EdgeSpectra spectra;
};

Eigen::AlignedBox2d boxOfGrid(const PlanGrid& grid) {
  return Eigen::AlignedBox2d(grid.first).extend(grid.toPlan(2 * grid.middle()));
}

std::vector<cv::Rect> tilesOver(const cv::Size& whole, const cv::Size& tile) {
  std::vector<cv::Rect> tiles;
  for (int top = 0; top < whole.height; top += tile.height) {
    for (int left = 0; left < whole.width; left += tile.width)
      tiles.push_back(cv::Rect({left, top}, tile) & cv::Rect({}, whole));
  }
  return tiles;
}

void takePeaks(cv::Mat1f scores, const PlanGrid& places, const TurnAndScale& warp, std::size_t count,
               std::vector<SweepPeak>& peaks) {
  constexpr int kFlanks = 5;  // px
  for (std::size_t i = 0; i < count; ++i) {
    double score = 0;
    cv::Point peak;
    cv::minMaxLoc(scores, nullptr, &score, nullptr, &peak);
    if (!(score > 1e-6)) return;
    peaks.push_back({score, places.toPlan(Vector2d(peak.x, peak.y)), warp});
    cv::circle(scores, peak, kFlanks, 0, cv::FILLED);
  }
}

/// Keeps the best, without those that are the flanks of a better one or far worse than it.
void keepDistinct(std::vector<SweepPeak>& peaks, double near_m, double near_turn, std::size_t most) {
  constexpr double kLeastShare = 0.5;
  std::ranges::stable_sort(peaks, std::greater(), &SweepPeak::score);
  std::vector<SweepPeak> kept;
  for (const SweepPeak& peak : peaks) {
    if (kept.size() == most || peak.score < kLeastShare * peaks[0].score) break;
    const auto isNear = [&](const SweepPeak& other) {
      return (other.north_east - peak.north_east).norm() < near_m &&
             std::abs(std::remainder(other.warp.turn - peak.warp.turn, 2 * kPi)) < near_turn;
    };
    if (std::ranges::none_of(kept, isNear)) kept.push_back(peak);
  }
  peaks = std::move(kept);
}

}  // namespace

MapSweep::MapSweep(const MapSet& map, const nav::WorldFrame& plan, const Eigen::AlignedBox2d& region, double finest_m,
                   double reach_m)
    : map_(map), boxes_(map.boxesOn(plan)), region_(region) {
  const Eigen::AlignedBox2d reached(region.min().array() - reach_m, region.max().array() + reach_m);
  canvas_grid_ = PlanGrid::over(plan, reached.intersection(map.extentOn(plan)), finest_m);
}

void MapSweep::drawCanvas(const Progress& progress) {
  constexpr int kSide = 512;
  canvas_.create(canvas_grid_.size);
  for (const cv::Rect& area : tilesOver(canvas_grid_.size, {kSide, kSide})) {
    progress.throwIfCancelled();
    const PlanGrid part = canvas_grid_.part(area);
    const cv::Mat4b rgba =
        map_.draw(part.size, [&](const Vector2d& pixel) { return part.plan.fromPlan(part.toPlan(pixel)); });
    cv::transform(rgba, canvas_(area), cv::Matx<double, 2, 4>(0.299, 0.587, 0.114, 0, 0, 0, 0, 1));
  }
}

EdgeMap MapSweep::edgesOn(const PlanGrid& grid) const {
  if (canvas_.empty()) return Placing{grid.plan}.mapOn(grid, map_);
  const double reduction = grid.pixel_m / canvas_grid_.pixel_m;
  const Vector2d corner = canvas_grid_.toPixel(grid.first);
  const cv::Rect area = cv::Rect(cv::Point2d(corner.x() - 2 * reduction, corner.y() - 2 * reduction),
                                 cv::Size2d(grid.size + cv::Size(4, 4)) * reduction) &
                        cv::Rect({}, canvas_.size());
  if (area.empty()) return {cv::Mat2f(grid.size, cv::Vec2f()), cv::Mat1b(grid.size, 0)};
  cv::Mat reduced;
  cv::resize(canvas_(area), reduced, {cvCeil(area.width / reduction), cvCeil(area.height / reduction)}, 0, 0,
             cv::INTER_AREA);
  const Vector2d factor(1.0 * reduced.cols / area.width, 1.0 * reduced.rows / area.height);
  const Vector2d first = (corner - Vector2d(area.x - 0.5, area.y - 0.5)).cwiseProduct(factor).array() - 0.5;
  cv::Mat laid;
  cv::warpAffine(reduced, laid, cv::Matx23d(reduction * factor.x(), 0, first.x(), 0, reduction * factor.y(), first.y()),
                 grid.size, cv::INTER_CUBIC | cv::WARP_INVERSE_MAP);
  std::array<cv::Mat, 2> channels;
  cv::split(laid, channels.data());
  return bandPassed(edgesOf(channels[0], channels[1]));
}

std::vector<Placing> MapSweep::find(const GroundPicture::Level& picture, double scale,
                                    const std::vector<TurnAndScale>& warps, std::size_t most, Progress& progress) {
  constexpr double kLargestCanvas = 50e6;  // px
  constexpr double kPixelsAtOnce = 16e6;
  constexpr int kTileSide = 512;
  if (++sweeps_ == 2 && 1.0 * canvas_grid_.size.width * canvas_grid_.size.height < kLargestCanvas) drawCanvas(progress);
  const PlanGrid places = PlanGrid::over(canvas_grid_.plan, region_, scale * picture.grid.pixel_m);
  const cv::Size reach = reachOf(picture.grid.size, warps);
  const cv::Size spare = picture.grid.size + reach * 2 - cv::Size(1, 1);
  const cv::Size size =
      transformSize({std::min(places.size.width + spare.width, std::max(kTileSide, 3 * spare.width)),
                     std::min(places.size.height + spare.height, std::max(kTileSide, 3 * spare.height))});
  const std::vector<cv::Rect> areas = tilesOver(places.size, size - spare);
  const std::size_t peaks_each = std::max<std::size_t>(2 * most / (areas.size() * warps.size()), 1);
  const auto at_once = static_cast<std::size_t>(1 + kPixelsAtOnce / size.area());
  std::vector<SweepPeak> peaks;
  for (std::size_t first = 0; first < areas.size(); first += at_once) {
    std::vector<std::optional<SweepTile>> tiles(std::min(at_once, areas.size() - first));
    tbb::parallel_for(std::size_t{0}, tiles.size(), [&](std::size_t i) {
      progress.throwIfCancelled();
      const PlanGrid own = places.part(areas[first + i]);
      const PlanGrid under{own.plan, own.toPlan(-Vector2d(spare.width, spare.height) / 2), own.pixel_m,
                           own.size + spare};
      if (std::ranges::none_of(boxes_, [area = boxOfGrid(under)](const auto& box) { return box.intersects(area); }))
        return;
      if (const EdgeMap map = edgesOn(under); cv::countNonZero(map.known) > 0) tiles[i] = {own, {map.edges, size}};
    });
    std::erase(tiles, std::nullopt);
    has_met_map_ |= !tiles.empty();
    std::vector<std::vector<SweepPeak>> by_warp(warps.size());
    tbb::parallel_for(std::size_t{0}, warps.size(), [&](std::size_t i) {
      const EdgeSpectra warped = tiles.empty() ? EdgeSpectra() : EdgeSpectra(picture.map.edges, warps[i], reach, size);
      for (const std::optional<SweepTile>& tile : tiles)
        takePeaks(tile->spectra.scoresOf(warped, tile->places.size), tile->places, warps[i], peaks_each, by_warp[i]);
      // Each warp counts in one batch of tiles, so that the count rises evenly.
      i* areas.size() / warps.size() / at_once == first / at_once ? progress.advance() : progress.throwIfCancelled();
    });
    for (const std::vector<SweepPeak>& some : by_warp) peaks.insert(peaks.end(), some.begin(), some.end());
    keepDistinct(peaks, 6 * places.pixel_m, 3.5 * warpStep(picture.grid.size), most);
  }
  std::vector<Placing> placings;
  for (const auto& [score, north_east, warp] : peaks)
    placings.push_back({nav::WorldFrame(places.plan.fromPlan(north_east)), {warp.turn, scale * warp.scale}});
  return placings;
}

}  // namespace triptych::mosaic
