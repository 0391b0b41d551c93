#include <opencv2/imgproc.hpp>

#include "app/flight/trajectory_file.h"
#include "mosaic/global/mosaic_file.h"
#include "nav/filter/trajectory_error.h"
#include "nav/geometry/statistics.h"
#include "tests/support/flights.h"

namespace triptych::test {

Score score(const nav::Trajectory& estimate, const fs::path& truth_file) {
  const std::vector<nav::TrajectoryError> errors = nav::errorsAgainst(estimate, app::readTrajectory(truth_file));
  Score sum;
  for (const nav::TrajectoryError& error : errors) {
    sum.rms_m += error.position.squaredNorm();
    sum.drift_rms_m += (error.position - errors.front().position).squaredNorm();
    sum.max_m = std::max(sum.max_m, error.position.norm());
    const auto within = error.position.array().square() <= 9 * error.estimate->position_covariance.diagonal().array();
    sum.within_three_sigma += static_cast<double>(within.count()) / 3;
  }
  const auto count = static_cast<double>(errors.size());
  return {std::sqrt(sum.rms_m / count), std::sqrt(sum.drift_rms_m / count), sum.max_m, sum.within_three_sigma / count};
}

void verifyHeldByTerrain(nav::Trajectory track, const fs::path& truth_file, double from_s, double most_m) {
  QCOMPARE_GT(score(track, truth_file).within_three_sigma, 0.95);
  std::erase_if(track, [&](const nav::TrajectoryPoint& point) { return point.t < from_s; });
  QCOMPARE_LT(score(track, truth_file).rms_m, most_m);
  QCOMPARE_LT(track.back().positionSigma().maxCoeff(), most_m);
}

MosaicScore scoreMosaic(const fs::path& mosaic_file, const fs::path& ground_file) {
  constexpr int kPatch = 64;
  constexpr int kSearch = 30;
  const mosaic::MosaicReader ours(mosaic_file);
  const mosaic::MosaicReader truth(ground_file);
  const cv::Mat ground = truth.overview(1 << 20);
  const auto sourceOf = [&](float x, float y) {
    const Vector2d pixel = *ours.grid().pixelOf(*truth.grid().crs.toGeodetic(truth.grid().toMap({x, y})));
    return cv::Point2f(cv::Point2d(pixel.x(), pixel.y()));
  };
  const std::vector<cv::Point2f> corners{{0, 0}, {1000, 0}, {0, 1000}};
  const std::vector<cv::Point2f> sources{sourceOf(0, 0), sourceOf(1000, 0), sourceOf(0, 1000)};
  cv::Mat aligned;
  cv::warpAffine(ours.overview(1 << 20), aligned, cv::getAffineTransform(sources, corners), ground.size());

  MosaicScore result;
  std::vector<double> offsets;
  for (int y = kSearch; y + kPatch + kSearch < ground.rows; y += kPatch) {
    for (int x = kSearch; x + kPatch + kSearch < ground.cols; x += kPatch) {
      const cv::Mat patch = aligned({x, y, kPatch, kPatch});
      if (cv::mean(patch)[3] < 255) continue;
      ++result.patches;
      cv::Mat likeness;
      cv::matchTemplate(ground({x - kSearch, y - kSearch, kPatch + 2 * kSearch, kPatch + 2 * kSearch}), patch, likeness,
                        cv::TM_CCOEFF_NORMED);
      double peak = 0;
      cv::Point at;
      cv::minMaxLoc(likeness, nullptr, &peak, nullptr, &at);
      if (peak > 0.6) offsets.push_back(cv::norm(at - cv::Point(kSearch, kSearch)) * truth.grid().pixel_size.x());
    }
  }
  if (offsets.empty()) return result;
  return {result.patches, static_cast<double>(offsets.size()) / result.patches, nav::quantile(offsets, 0.95)};
}

}  // namespace triptych::test
