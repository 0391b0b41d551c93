#include "mosaic/basemap/placing.h"

#include <opencv2/imgproc.hpp>
#include <tbb/parallel_for.h>

namespace triptych::mosaic {
namespace {

constexpr int kAround = 18;     // px. The places within this show what chance gives.
constexpr int kPeakRadius = 4;  // px

std::vector<TurnAndScale> warpsNear(double step, const Vector2d& freedom) {
  const int turns = freedom.x() > step / 2 ? 1 : 0;
  const int scales = freedom.y() > step / 2 ? 1 : 0;
  std::vector<TurnAndScale> warps;
  for (int turn = -turns; turn <= turns; ++turn) {
    for (int scale = -scales; scale <= scales; ++scale) warps.push_back({turn * step, std::exp(scale * step)});
  }
  return warps;
}

PlacingAtLevel refineAt(const GroundPicture::Level& level, const MapSet& map, const Placing& placing,
                        const Vector2d& freedom) {
  const PlanGrid& grid = level.grid;
  constexpr int kMostWarpedPixels = 100'000;  // In a larger picture, the patches find what is left of a turn.
  const std::vector<TurnAndScale> warps =
      warpsNear(0.7 * warpStep(grid.size), grid.size.area() < kMostWarpedPixels ? freedom : Vector2d::Zero());
  const cv::Size reach = reachOf(grid.size, warps);
  const cv::Size margin = reach + cv::Size(kAround, kAround);
  const PlanGrid around = grid.part({-cv::Point(margin), grid.size + margin * 2});
  const cv::Size size = transformSize(around.size);
  const EdgeSpectra ground(placing.mapOn(around, map).edges, size);
  std::vector<cv::Mat1f> scores(warps.size());
  tbb::parallel_for(std::size_t{0}, warps.size(), [&](std::size_t i) {
    scores[i] = ground.scoresOf({level.map.edges, warps[i], reach, size}, {2 * kAround + 1, 2 * kAround + 1}).clone();
  });
  const cv::Mat1b is_near = ~beyondPeak(scores[0].size(), {kAround, kAround}, kPeakRadius);
  std::size_t best = 0;
  double score = -1;
  cv::Point peak;
  for (std::size_t i = 0; i < warps.size(); ++i) {
    double own = 0;
    cv::Point place;
    cv::minMaxLoc(scores[i], nullptr, &own, nullptr, &place, is_near);
    if (own > score) std::tie(best, score, peak) = std::tuple(i, own, place);
  }
  // A map's errors widen the peak. Its flanks are neither chance nor a rival.
  const cv::Mat1b elsewhere = beyondPeak(is_near.size(), peak, 2 * kPeakRadius);
  const double chance = cv::norm(scores[best], cv::NORM_L2, elsewhere) / std::sqrt(cv::countNonZero(elsewhere)) + 1e-6;
  cv::Mat1f tops;
  cv::dilate(scores[best], tops, cv::Mat());
  double rival = 0;
  cv::minMaxLoc(scores[best], nullptr, &rival, nullptr, nullptr,
                (tops == scores[best]) & beyondPeak(is_near.size(), peak, kPeakRadius));
  const Vector2d shift = summitOf(scores[best], peak).value_or(Vector2d(peak.x, peak.y)).array() - kAround;
  return {{nav::WorldFrame(placing.placeOf(grid.toPlan(grid.middle() + shift))),
           {placing.warp.turn + warps[best].turn, placing.warp.scale * warps[best].scale}},
          grid.pixel_m,
          score / chance,
          rival / chance};
}

}  // namespace

EdgeMap Placing::mapOn(const PlanGrid& grid, const MapSet& map) const {
  return bandPassed(edgesOf(map.draw(grid.size, [&](const Vector2d& pixel) { return placeOf(grid.toPlan(pixel)); })));
}

std::vector<PlacingAtLevel> refinePlacing(GroundPicture& picture, const MapSet& map, Placing placing, double pixel_m,
                                          const Vector2d& freedom) {
  constexpr double kLeastScore = 4;
  constexpr double kLeastStep = 1.25;  // A level that is finer by less shows nothing new.
  const double finest_m = std::max(picture.finest(), map.pixelSize() / placing.warp.scale);
  std::vector<PlacingAtLevel> levels{refineAt(picture.at(pixel_m), map, placing, freedom)};
  // The first level may hold too little to stand out, so the second is always tried.
  while (pixel_m > kLeastStep * finest_m && (levels.size() == 1 || levels.back().score >= kLeastScore)) {
    pixel_m = std::max(pixel_m / 2, finest_m);
    levels.push_back(refineAt(picture.at(pixel_m), map, levels.back().placing, freedom));
  }
  return levels;
}

}  // namespace triptych::mosaic
