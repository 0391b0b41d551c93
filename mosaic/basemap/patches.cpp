#include "mosaic/basemap/patches.h"

#include <Eigen/LU>
#include <opencv2/imgproc.hpp>

#include "mosaic/basemap/correlation.h"
#include "nav/geometry/statistics.h"

namespace triptych::mosaic {
namespace {

std::optional<Vector2d> shiftOfPatch(const cv::Mat2f& patch, const cv::Mat2f& around) {
  constexpr double kLeastScore = 0.15;
  constexpr double kMostRivalShare = 0.9;
  cv::Mat1f scores;
  cv::matchTemplate(around, patch, scores, cv::TM_CCORR_NORMED);
  double score = 0;
  double rival = 0;
  cv::Point peak;
  cv::minMaxLoc(scores, nullptr, &score, nullptr, &peak);
  cv::minMaxLoc(scores, nullptr, &rival, nullptr, nullptr, beyondPeak(scores.size(), peak, 3));
  const std::optional<Vector2d> summit = summitOf(scores, peak);
  if (!summit || score < kLeastScore || rival > kMostRivalShare * score) return std::nullopt;
  return summit->array() - (scores.cols - 1) / 2.0;
}

/// Iteratively reweighted least squares from no motion, which the match of the whole has left near the truth.
void keepAgreeing(const cv::Size& size, PatchMatches& matches) {
  constexpr int kRounds = 8;
  constexpr double kWidest = 3;  // px. Chance matches lie anywhere in the margin, so few fall within this.
  constexpr double kNarrowest = 1;
  constexpr double kStiffness = 0.05;  // Keeps a few patches in a line from tilting the motion.
  std::vector<PatchMatch>& found = matches.agreeing;
  const auto termsOf = [&](const PatchMatch& match) {
    return Vector3d(1, 2 * match.pixel.x() / size.width - 1, 2 * match.pixel.y() / size.height - 1);
  };
  Eigen::Matrix<double, 2, 3> motion = Eigen::Matrix<double, 2, 3>::Zero();
  const auto missOf = [&](const PatchMatch& match) { return (match.shift - motion * termsOf(match)).norm(); };
  double reach = kWidest;
  for (int round = 0; round < kRounds; ++round) {
    Matrix3d normal = kStiffness * Matrix3d::Identity();
    Eigen::Matrix<double, 2, 3> right = Eigen::Matrix<double, 2, 3>::Zero();
    for (const PatchMatch& match : found) {
      const double weight = square(std::max(1 - square(missOf(match) / (1.5 * reach)), 0.0));
      normal += weight * termsOf(match) * termsOf(match).transpose();
      right += weight * match.shift * termsOf(match).transpose();
    }
    motion = right * normal.inverse();
    std::vector<double> misses;
    for (const PatchMatch& match : found) {
      if (missOf(match) < kWidest) misses.push_back(missOf(match));
    }
    // The fit has taken three freedoms from each axis.
    const double kept = std::sqrt(std::max(1 - 3.0 / static_cast<double>(misses.size() + 1), 0.1));
    matches.scatter_px = misses.empty() ? kWidest : nav::median(std::move(misses)) / nav::kMedianNorm2d / kept;
    reach = std::clamp(3.5 * matches.scatter_px, kNarrowest, kWidest);
  }
  std::erase_if(found, [&](const PatchMatch& match) { return missOf(match) > reach; });
}

}  // namespace

PatchMatches findPatches(const EdgeMap& picture, const EdgeMap& map, int side) {
  const int margin = (map.edges.cols - picture.edges.cols) / 2;
  const cv::Size size = picture.edges.size();
  PatchMatches matches;
  for (int top = size.height % side / 2; top + side <= size.height; top += side) {
    for (int left = size.width % side / 2; left + side <= size.width; left += side) {
      const cv::Rect patch(left, top, side, side);
      const cv::Rect around = patch + cv::Size(2 * margin, 2 * margin);
      if (cv::countNonZero(picture.known(patch)) < 0.85 * patch.area() ||
          cv::countNonZero(map.known(around)) < 0.9 * around.area())
        continue;
      ++matches.tried;
      if (const auto shift = shiftOfPatch(picture.edges(patch), map.edges(around)))
        matches.agreeing.push_back({Vector2d(left, top).array() + (side - 1) / 2.0, *shift});
    }
  }
  keepAgreeing(size, matches);
  return matches;
}

}  // namespace triptych::mosaic
