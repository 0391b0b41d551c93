#include "mosaic/dense/fusion.h"

#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {
namespace {

constexpr int kFillReach = 40;  // Cells.

struct Vote {
  float height_m = 0;
  float pixel_m = 0;
};

/// The weighted mean of the largest group that agrees, and its size. Of equal groups it takes the lowest, as matching
/// spreads a roof over the ground beside it.
std::pair<float, int> consensusOf(std::vector<Vote>& votes) {
  constexpr float kAgreement = 0.7F;  // Pixels of disparity, for each of two votes.
  std::ranges::sort(votes, {}, &Vote::height_m);
  std::span<const Vote> best;
  for (std::size_t first = 0, end = 0; first + best.size() < votes.size(); ++first) {
    end = std::max(end, first + 1);
    while (end < votes.size() &&
           votes[end].height_m - votes[first].height_m < kAgreement * (votes[end].pixel_m + votes[first].pixel_m))
      ++end;
    if (end - first > best.size()) best = std::span(votes).subspan(first, end - first);
  }
  float sum = 0;
  float weights = 0;
  for (const Vote& vote : best) {
    sum += vote.height_m / vote.pixel_m;
    weights += 1 / vote.pixel_m;
  }
  return {sum / weights, static_cast<int>(best.size())};
}

/// The heights are above `ground`, and NaN where they are unknown.
SurfaceTile vote(const cv::Rect& cells, std::span<const std::shared_ptr<const HeightPatch>> patches,
                 const cv::Mat1f& ground) {
  SurfaceTile tile{cv::Mat1f(cells.size(), NAN), cv::Mat1b(cells.size(), 0)};
  std::vector<std::vector<Vote>> row(cells.width);
  for (int y = 0; y < cells.height; ++y) {
    for (const auto& patch : patches) {
      const cv::Rect line = patch->cells & cv::Rect(cells.x, cells.y + y, cells.width, 1);
      for (int x = line.x; x < line.br().x; ++x) {
        if (const std::int16_t steps = patch->steps(line.y - patch->cells.y, x - patch->cells.x);
            steps != HeightPatch::kUnknown)
          row[x - cells.x].push_back(
              {static_cast<float>(patch->middle_m + steps * patch->step_m - ground(y, x - cells.x)),
               static_cast<float>(patch->pixel_m)});
      }
    }
    for (int x = 0; x < cells.width; ++x) {
      if (row[x].empty()) continue;
      const auto [height_m, count] = consensusOf(row[x]);
      if (count > 1 || row[x].size() == 1)
        std::tie(tile.heights(y, x), tile.support(y, x)) = std::pair(height_m, std::min(count, 255));
      row[x].clear();
    }
  }
  return tile;
}

/// Drops small islands that stand apart from all around them. One that a single pair has measured must be larger.
void dropIslands(SurfaceTile& tile, double cell_m) {
  constexpr double kStepsPerCell = 4;
  constexpr std::int16_t kNone = HeightPatch::kUnknown;
  for (const auto& [most_support, most_cells] : {std::pair(255, 16), std::pair(1, 300)}) {
    cv::Mat1s steps;
    tile.heights.convertTo(steps, CV_16S, kStepsPerCell / cell_m);
    steps.setTo(kNone, tile.support == 0);
    cv::filterSpeckles(steps, kNone, most_cells, 4 * kStepsPerCell);
    const cv::Mat1b is_dropped = (steps == kNone) & (tile.support <= most_support);
    tile.support.setTo(0, is_dropped);
    tile.heights.setTo(NAN, is_dropped);
  }
}

/// For each cell, the first known height towards one side. It is the smooth ground's, zero, if none is within reach.
cv::Mat1f nearestTowards(const cv::Mat1f& heights, const cv::Point& side) {
  cv::Mat1f nearest = heights.clone();
  cv::Mat1b distances(heights.size(), 0);
  const cv::Rect all({}, heights.size());
  for (int row = 0; row < heights.rows; ++row) {
    for (int column = 0; column < heights.cols; ++column) {
      const cv::Point cell(side.x > 0 ? heights.cols - 1 - column : column, side.y > 0 ? heights.rows - 1 - row : row);
      if (!std::isnan(heights(cell))) continue;
      const bool is_near = all.contains(cell + side) && distances(cell + side) < kFillReach;
      nearest(cell) = is_near ? nearest(cell + side) : 0;
      distances(cell) = is_near ? distances(cell + side) + 1 : kFillReach;
    }
  }
  return nearest;
}

/// A gap takes the second lowest of the heights in eight directions. Within a roof that is the roof, and beside a tree
/// it is the ground.
void fillGaps(cv::Mat1f& heights) {
  cv::Mat1f lowest(heights.size(), INFINITY);
  cv::Mat1f second = lowest.clone();
  for (int i = 0; i < 9; ++i) {
    if (i == 4) continue;
    const cv::Mat1f nearest = nearestTowards(heights, {i % 3 - 1, i / 3 - 1});
    second = cv::min(second, cv::Mat(cv::max(lowest, nearest)));
    lowest = cv::min(lowest, nearest);
  }
  heights = second;
}

/// Medians keep a roof's edge. What remains of the noise is averaged among neighbours at about one height.
void smoothSurface(SurfaceTile& tile, double cell_m) {
  for (int pass = 0; pass < 2; ++pass) cv::medianBlur(tile.heights.clone(), tile.heights, 5);
  cv::Mat1f smoothed;
  cv::bilateralFilter(tile.heights, smoothed, 7, 3 * cell_m, 3);
  tile.heights = smoothed;
}

}  // namespace

SurfaceTile fuseHeights(const cv::Rect& cells, std::span<const std::shared_ptr<const HeightPatch>> patches,
                        const cv::Mat1f& ground, double cell_m) {
  SurfaceTile tile = vote(cells, patches, ground);
  dropIslands(tile, cell_m);
  fillGaps(tile.heights);
  smoothSurface(tile, cell_m);
  tile.heights += ground;
  return tile;
}

}  // namespace triptych::mosaic
