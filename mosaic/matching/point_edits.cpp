#include "mosaic/matching/point_edits.h"

#include <algorithm>

#include <opencv2/calib3d.hpp>

#include "nav/geometry/statistics.h"

namespace triptych::mosaic {

/// A click is good to a pixel or two of a screen that shows the frame at about this size.
Keypoint keypointMarkedAt(const Vector2d& pixel, int index, const nav::Camera& camera) {
  constexpr double kShownDiagonal = 2000;
  const double sigma_px = 1.5 * std::max(camera.diagonal() / kShownDiagonal, 1.0);
  return {-1 - index, static_cast<float>(pixel.x()), static_cast<float>(pixel.y()), static_cast<float>(sigma_px)};
}

void PointEdits::applyTo(Matches& matches, int first, int second, const PairGeometry& geometry) const {
  constexpr double kReachPx = 1;
  const auto is_dropped = [&](int frame, const Keypoint& keypoint) {
    return std::ranges::any_of(dropped, [&](const MarkedPoint& point) {
      return point.contains(frame) && (point.at(frame) - keypoint.pixel()).norm() <= kReachPx;
    });
  };
  std::erase_if(matches,
                [&](const Match& match) { return is_dropped(first, match.first) || is_dropped(second, match.second); });
  for (int i = 0; i < std::ssize(added); ++i) {
    if (!added[i].contains(first) || !added[i].contains(second)) continue;
    matches.push_back({keypointMarkedAt(added[i].at(first), i, geometry.first),
                       keypointMarkedAt(added[i].at(second), i, geometry.second), 1});
  }
  if (matches.empty() || !addedIndexOf(matches.back().first)) return;
  const MatchResiduals judged(matches, geometry);
  for (std::size_t i = 0; i < judged.residuals_px.size(); ++i) {
    if (addedIndexOf(matches[i].first) && judged.residuals_px[i] > judged.limit_px) matches[i].is_inlier = 0;
  }
}

MatchResiduals::MatchResiduals(const Matches& matches, const PairGeometry& geometry) {
  constexpr std::size_t kFewestByHand = 6;  // Four fit any homography.
  constexpr double kLeastLimit = 0.04;      // Of the diagonal, for a roof among matches that are all on the ground.
  std::vector<const Match*> trusted;
  for (const bool takes_added : {false, true}) {
    if (std::ssize(trusted) >= kFewestInliers) break;
    for (const Match& match : matches) {
      if (takes_added ? addedIndexOf(match.first).has_value() : !addedIndexOf(match.first) && match.is_inlier != 0)
        trusted.push_back(&match);
    }
  }
  if (trusted.size() < kFewestByHand) return;
  const auto onPlane = [](const nav::Camera& camera, const Keypoint& keypoint) {
    const Vector2d point = camera.fx * camera.normalise(keypoint.pixel());
    return cv::Point2d(point.x(), point.y());
  };
  std::array<std::vector<cv::Point2d>, 2> points;
  for (const Match* match : trusted) {
    points[0].push_back(onPlane(geometry.first, match->first));
    points[1].push_back(onPlane(geometry.second, match->second));
  }
  const double least_px = kLeastLimit * geometry.second.diagonal();
  const cv::Mat homography = cv::findHomography(points[0], points[1], cv::RANSAC, least_px / 2);
  if (homography.empty()) return;
  const auto residualOf = [&](const Match& match) {
    const cv::Point3d moved = cv::Matx33d(homography) * onPlane(geometry.first, match.first);
    return cv::norm(cv::Point2d(moved.x, moved.y) / moved.z - onPlane(geometry.second, match.second));
  };
  std::vector<double> usual;
  for (const Match* match : trusted) usual.push_back(residualOf(*match));
  // Verified matches show how much relief there is. Points by hand may be wrong themselves.
  const bool is_by_hand = addedIndexOf(trusted.back()->first).has_value();
  limit_px = std::max(least_px, is_by_hand ? 8 * nav::median(usual) : 2 * nav::quantile(usual, 0.95));
  std::ranges::transform(matches, std::back_inserter(residuals_px), residualOf);
}

}  // namespace triptych::mosaic
