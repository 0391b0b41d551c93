#include "mosaic/dense/fusion.h"

#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {
namespace {

constexpr int kFillReach = 32;  // Cells.

struct Consensus {
  float height_m = 0;
  int fine_votes = 0;
  int rough_votes = 0;

  [[nodiscard]] int strength() const { return 3 * fine_votes + 2 * rough_votes; }
};

/// The weighted mean of the strongest group that agrees. Of equal groups it takes the lowest, as matching spreads a
/// roof over the ground beside it.
Consensus consensusOf(std::vector<HeightVote>& votes) {
  constexpr float kAgreement = 0.7F;  // Pixels of disparity, for each of two votes.
  std::ranges::sort(votes, {}, &HeightVote::height_m);
  Consensus best;
  for (const HeightVote& middle : votes) {
    Consensus group;
    float weights = 0;
    for (const HeightVote& vote : votes) {
      if (std::abs(vote.height_m - middle.height_m) > kAgreement * (vote.pixel_m + middle.pixel_m)) continue;
      ++(vote.is_rough ? group.rough_votes : group.fine_votes);
      group.height_m += vote.height_m / (vote.pixel_m * vote.pixel_m);
      weights += 1 / (vote.pixel_m * vote.pixel_m);
    }
    group.height_m /= weights;
    if (group.strength() > best.strength()) best = group;
    if (best.fine_votes + best.rough_votes == std::ssize(votes)) break;
  }
  return best;
}

HeightVote voteOf(const HeightPatch& patch, std::int16_t steps, float ground_m) {
  constexpr double kRoughPixels = 3;
  const bool is_rough = steps % 2 != 0;
  return {static_cast<float>(patch.middle_m + steps * patch.step_m - ground_m),
          static_cast<float>(patch.pixel_m * (is_rough ? kRoughPixels : 1)), is_rough};
}

/// False matches and crowns are not.
bool isEvenAround(const HeightPatch& patch, const cv::Point& cell) {
  constexpr int kReach = 8;  // Cells.
  const auto stepsAt = [&](int x, int y) {
    const cv::Point at = cell + kReach * cv::Point(x, y);
    return cv::Rect({}, patch.steps.size()).contains(at) ? patch.steps(at) : HeightPatch::kUnknown;
  };
  const auto isEvenAlong = [&](int x, int y) {
    return std::abs(stepsAt(x, y) + stepsAt(-x, -y) - 2 * stepsAt(0, 0)) * patch.step_m < 2 * patch.pixel_m;
  };
  return stepsAt(0, 0) != HeightPatch::kUnknown && isEvenAlong(1, 0) && isEvenAlong(0, 1);
}

/// The heights are above `ground`, and NaN where they are unknown. `is_rough` is set where most of the votes are rough.
SurfaceTile vote(const cv::Rect& cells, std::span<const std::shared_ptr<const HeightPatch>> patches,
                 const cv::Mat1f& ground, cv::Mat1b& is_rough) {
  SurfaceTile tile{cv::Mat1f(cells.size(), NAN), cv::Mat1b(cells.size(), 0)};
  std::vector<std::vector<HeightVote>> row(cells.width);
  for (int y = 0; y < cells.height; ++y) {
    for (const auto& patch : patches) {
      const cv::Rect line = patch->cells & cv::Rect(cells.x, cells.y + y, cells.width, 1);
      for (int x = line.x; x < line.br().x; ++x) {
        if (const std::int16_t steps = patch->steps(line.y - patch->cells.y, x - patch->cells.x);
            steps != HeightPatch::kUnknown)
          row[x - cells.x].push_back(voteOf(*patch, steps, ground(y, x - cells.x)));
      }
    }
    for (int x = 0; x < cells.width; ++x) {
      if (row[x].empty()) continue;
      if (const auto [height_m, fine, rough] = consensusOf(row[x]); fine + rough > 1 || row[x].size() == 1) {
        tile.heights(y, x) = height_m;
        tile.support(y, x) = cv::saturate_cast<uchar>(std::max(fine, 1));
        is_rough(y, x) = fine < rough ? 255 : 0;
      }
      row[x].clear();
    }
  }
  return tile;
}

/// Drops what is probably a false match: a pit that no two pairs have measured finely, and an island that stands apart
/// from all around it. The weaker its evidence, the larger an island must be.
void dropStrays(SurfaceTile& tile, const cv::Mat1b& is_rough, double cell_m) {
  constexpr double kStepsPerCell = 4;
  constexpr double kDeepest = 12;  // Cells, below the smooth ground.
  constexpr std::int16_t kNone = HeightPatch::kUnknown;
  const auto drop = [&](const cv::Mat1b& is_dropped) {
    tile.support.setTo(0, is_dropped);
    tile.heights.setTo(NAN, is_dropped);
  };
  drop((tile.heights < -kDeepest * cell_m) & (is_rough | (tile.heights < -3 * kDeepest * cell_m)) & (tile.support < 2));
  const std::array<std::pair<cv::Mat1b, int>, 3> rounds{
      {{tile.support > 0, 30}, {tile.support < 2, 200}, {is_rough, 1000}}};
  for (const auto& [is_judged, most_cells] : rounds) {
    cv::Mat1s steps;
    tile.heights.convertTo(steps, CV_16S, kStepsPerCell / cell_m);
    steps.setTo(kNone, tile.support == 0);
    cv::filterSpeckles(steps, kNone, most_cells, 8 * kStepsPerCell);
    drop((steps == kNone) & is_judged);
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
  cv::bilateralFilter(tile.heights, smoothed, 13, 2 * cell_m, 5);
  tile.heights = smoothed;
}

/// A crown that is matched in patches would be drawn in shreds. Its pits are closed and its spikes are cut, so that it
/// is drawn whole.
void roundCrowns(cv::Mat1f& heights, const cv::Mat1b& is_rough) {
  constexpr int kCoarser = 4;
  constexpr double kCrownShare = 0.3;  // Of the cells around that are rough.
  cv::Mat1f small;
  cv::resize(heights, small, heights.size() / kCoarser, 0, 0, cv::INTER_NEAREST);
  cv::morphologyEx(small, small, cv::MORPH_CLOSE, cv::Mat());
  cv::medianBlur(small.clone(), small, 5);
  cv::Mat1f rounded;
  cv::resize(small, rounded, heights.size());
  cv::Mat1b share;
  cv::blur(is_rough, share, {21, 21});
  rounded.copyTo(heights, share > 255 * kCrownShare);
}

}  // namespace

void HeightSamples::add(const HeightPatch& patch) {
  for (int row = cvCeil(1.0 * patch.cells.y / stride_); row * stride_ < patch.cells.br().y; ++row) {
    for (int column = cvCeil(1.0 * patch.cells.x / stride_); column * stride_ < patch.cells.br().x; ++column) {
      if (const cv::Point cell = stride_ * cv::Point(column, row) - patch.cells.tl(); isEvenAround(patch, cell))
        votes_[{column, row}].push_back(voteOf(patch, patch.steps(cell), 0));
    }
  }
}

std::vector<Vector3d> HeightSamples::points() const {
  std::vector<Vector3d> points;
  for (auto [node, votes] : votes_) {
    if (const Consensus best = consensusOf(votes); 2 * best.fine_votes > std::ssize(votes))
      points.emplace_back(stride_ * node.first, stride_ * node.second, best.height_m);
  }
  return points;
}

SurfaceTile fuseHeights(const cv::Rect& cells, std::span<const std::shared_ptr<const HeightPatch>> patches,
                        const cv::Mat1f& ground, double cell_m) {
  cv::Mat1b is_rough(cells.size(), 0);
  SurfaceTile tile = vote(cells, patches, ground, is_rough);
  dropStrays(tile, is_rough, cell_m);
  fillGaps(tile.heights);
  roundCrowns(tile.heights, is_rough & (tile.support > 0));
  smoothSurface(tile, cell_m);
  tile.heights += ground;
  return tile;
}

}  // namespace triptych::mosaic
