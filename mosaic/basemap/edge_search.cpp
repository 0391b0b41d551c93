#include "mosaic/basemap/edge_search.h"

#include <Eigen/LU>
#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {
namespace {

constexpr int kPeakRadius = 4;  // px

/// The best score outside `radius` of the peak.
double rivalOf(const cv::Mat1f& scores, const cv::Point& peak, int radius) {
  cv::Mat1b elsewhere(scores.size(), 255);
  cv::circle(elsewhere, peak, radius, 0, cv::FILLED);
  double rival = 0;
  cv::minMaxLoc(scores, nullptr, &rival, nullptr, nullptr, elsewhere);
  return rival;
}

/// The sub-pixel peak, from a quadratic through its neighbours. Nothing if it is a ridge.
std::optional<Vector2d> summitOf(const cv::Mat1f& scores, const cv::Point& peak) {
  constexpr double kLeastRoundness = 0.13;  // The determinant over the squared trace: 0.25 for a circle.
  if (!cv::Rect(1, 1, scores.cols - 2, scores.rows - 2).contains(peak)) return std::nullopt;
  const auto at = [&](int right, int down) { return double{scores(peak.y + down, peak.x + right)}; };
  const double twist = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4;
  Matrix2d bend;
  bend << at(1, 0) + at(-1, 0) - 2 * at(0, 0), twist, twist, at(0, 1) + at(0, -1) - 2 * at(0, 0);
  if (!(bend.determinant() > kLeastRoundness * square(bend.trace()))) return std::nullopt;
  return Vector2d(peak.x, peak.y) - bend.inverse() * Vector2d(at(1, 0) - at(-1, 0), at(0, 1) - at(0, -1)) / 2;
}

cv::Mat2f softened(const cv::Mat2f& edges) {
  cv::Mat2f soft;
  cv::GaussianBlur(edges, soft, {}, 0.7);
  return soft;
}

}  // namespace

Warps::Warps(const cv::Size& picture, double turn_sigma, double scale_sigma) {
  const double radius = std::hypot(picture.width, picture.height) / 2;
  const double step = 4 / radius;
  const int turns = static_cast<int>(std::lround(std::min(3 * turn_sigma, kPi) / step));
  const int scales = static_cast<int>(std::lround(std::min(3 * scale_sigma, 0.7) / step));
  for (int turn = -turns; turn <= turns; ++turn) {
    for (int scale = -scales; scale <= scales; ++scale)
      turns_and_scales.emplace_back(turn * step, std::exp(scale * step));
  }
  const double shorter = std::min(picture.width, picture.height) / 2.0;
  margin_px = static_cast<int>(std::min(turns * step * radius, radius - shorter) + radius * std::expm1(scales * step));
}

WholeMatch findWhole(const EdgeMap& picture, const EdgeMap& map, const Warps& warps) {
  cv::Mat2f centred(picture.edges.size(), cv::Vec2f());
  cv::subtract(softened(picture.edges), cv::mean(picture.edges, picture.known), centred, picture.known);
  const cv::Mat2f ground = softened(map.edges);
  const double energy = cv::norm(centred) * cv::norm(ground) *
                        std::sqrt(cv::countNonZero(picture.known) / (cv::countNonZero(map.known) + 1.0));
  const cv::Size canvas = centred.size() + cv::Size(2, 2) * warps.margin_px;
  const cv::Point2f middle = cv::Point2f(centred.size() - cv::Size(1, 1)) / 2;
  cv::Mat1f best(ground.size() - canvas + cv::Size(1, 1), -1.0F);
  WholeMatch match;
  cv::Point peak;
  for (const auto& [turn, scale] : warps.turns_and_scales) {
    cv::Matx23d warp = cv::getRotationMatrix2D(middle, -degrees(turn), scale);
    warp += cv::Matx23d(0, 0, warps.margin_px, 0, 0, warps.margin_px);
    cv::Mat warped;
    cv::warpAffine(centred, warped, warp, canvas);
    const double cosine = std::cos(2 * turn);
    const double sine = std::sin(2 * turn);
    cv::transform(warped, warped, cv::Matx22d(cosine, -sine, sine, cosine) * (1 / (square(scale) * energy + 1e-9)));
    cv::Mat1f scores;
    cv::matchTemplate(ground, warped, scores, cv::TM_CCORR);
    scores *= scale;  // So that chance matches score the same at every scale.
    best = cv::max(best, scores);
    double score = 0;
    cv::Point place;
    cv::minMaxLoc(scores, nullptr, &score, nullptr, &place);
    if (score <= match.score) continue;
    peak = place;
    match = {Vector2d(place.x - (best.cols - 1) / 2.0, place.y - (best.rows - 1) / 2.0), turn, scale, score};
  }
  match.rival = rivalOf(best, peak, kPeakRadius);
  return match;
}

PatchMatches findPatches(const EdgeMap& picture, const EdgeMap& map, int side) {
  constexpr double kLeastScore = 0.2;
  constexpr double kMostRivalShare = 0.8;
  const int margin = (map.edges.cols - picture.edges.cols) / 2;
  const cv::Mat2f patches = softened(picture.edges);
  const cv::Mat2f ground = softened(map.edges);
  PatchMatches matches;
  for (int top = patches.rows % side / 2; top + side <= patches.rows; top += side) {
    for (int left = patches.cols % side / 2; left + side <= patches.cols; left += side) {
      const cv::Rect patch(left, top, side, side);
      const cv::Rect around = patch + cv::Size(2 * margin, 2 * margin);
      if (cv::countNonZero(picture.known(patch)) < 0.85 * patch.area() ||
          cv::countNonZero(map.known(around)) < 0.9 * around.area())
        continue;
      ++matches.tried;
      cv::Mat1f scores;
      cv::matchTemplate(ground(around), patches(patch), scores, cv::TM_CCOEFF_NORMED);
      double score = 0;
      cv::Point peak;
      cv::minMaxLoc(scores, nullptr, &score, nullptr, &peak);
      const std::optional<Vector2d> summit = summitOf(scores, peak);
      if (summit && score >= kLeastScore && rivalOf(scores, peak, kPeakRadius - 1) < kMostRivalShare * score)
        matches.found.push_back({Vector2d(left, top).array() + (side - 1) / 2.0, summit->array() - margin});
    }
  }
  return matches;
}

}  // namespace triptych::mosaic
