#include "mosaic/basemap/correlation.h"

#include <Eigen/LU>
#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {
namespace {

cv::Mat2f warpedEdges(const cv::Mat2f& edges, const TurnAndScale& warp, const cv::Size& reach) {
  const cv::Point2f middle = cv::Point2f(edges.size() - cv::Size(1, 1)) / 2;
  cv::Matx23d moved = cv::getRotationMatrix2D(middle, -degrees(warp.turn), warp.scale);
  moved += cv::Matx23d(0, 0, reach.width, 0, 0, reach.height);
  cv::Mat2f warped;
  cv::warpAffine(edges, warped, moved, edges.size() + reach * 2);
  const double cosine = std::cos(2 * warp.turn);
  const double sine = std::sin(2 * warp.turn);
  cv::transform(warped, warped, cv::Matx22d(cosine, -sine, sine, cosine) * (1 / (cv::norm(warped) + 1e-9)));
  return warped;
}

}  // namespace

double warpStep(const cv::Size& picture) {
  return 8 / std::hypot(picture.width, picture.height);
}

cv::Size reachOf(const cv::Size& picture, const std::vector<TurnAndScale>& warps) {
  const Vector2d half(picture.width / 2.0, picture.height / 2.0);
  Vector2d most = half;
  for (const auto& [turn, scale] : warps)
    most = most.cwiseMax(scale * Eigen::Rotation2Dd(turn).toRotationMatrix().cwiseAbs() * half);
  return {cvRound(most.x() - half.x()), cvRound(most.y() - half.y())};
}

EdgeSpectra::EdgeSpectra(const cv::Mat2f& edges, const cv::Size& size) {
  for (int i = 0; i < 2; ++i) {
    channels_[i] = cv::Mat1f(size, 0.0F);
    cv::extractChannel(edges, channels_[i]({{}, edges.size()}), i);
    cv::dft(channels_[i], channels_[i], 0, edges.rows);
  }
}

EdgeSpectra::EdgeSpectra(const cv::Mat2f& edges, const TurnAndScale& warp, const cv::Size& reach, const cv::Size& size)
    : EdgeSpectra(warpedEdges(edges, warp, reach), size) {}

cv::Mat1f EdgeSpectra::scoresOf(const EdgeSpectra& picture, const cv::Size& places) const {
  std::array<cv::Mat, 2> products;
  for (int i = 0; i < 2; ++i) cv::mulSpectrums(channels_[i], picture.channels_[i], products[i], 0, true);
  products[0] += products[1];
  cv::dft(products[0], products[0], cv::DFT_INVERSE | cv::DFT_SCALE, places.height);
  return products[0]({{}, places});
}

cv::Size transformSize(const cv::Size& least) {
  return {2 * cv::getOptimalDFTSize((least.width + 1) / 2), 2 * cv::getOptimalDFTSize((least.height + 1) / 2)};
}

cv::Mat1b beyondPeak(const cv::Size& size, const cv::Point& peak, int radius) {
  cv::Mat1b elsewhere(size, 255);
  cv::circle(elsewhere, peak, radius, 0, cv::FILLED);
  return elsewhere;
}

std::optional<Vector2d> summitOf(const cv::Mat1f& scores, const cv::Point& peak) {
  constexpr double kLeastRoundness = 0.13;  // The determinant over the squared trace: 0.25 for a circle.
  if (!cv::Rect(1, 1, scores.cols - 2, scores.rows - 2).contains(peak)) return std::nullopt;
  const auto at = [&](int right, int down) { return double{scores(peak.y + down, peak.x + right)}; };
  const double twist = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4;
  Matrix2d bend;
  bend << at(1, 0) + at(-1, 0) - 2 * at(0, 0), twist, twist, at(0, 1) + at(0, -1) - 2 * at(0, 0);
  if (!(bend.determinant() > kLeastRoundness * square(bend.trace()))) return std::nullopt;
  const Vector2d step = bend.inverse() * Vector2d(at(1, 0) - at(-1, 0), at(0, 1) - at(0, -1)) / 2;
  return step.norm() < 1.5 ? std::optional<Vector2d>(Vector2d(peak.x, peak.y) - step) : std::nullopt;
}

}  // namespace triptych::mosaic
