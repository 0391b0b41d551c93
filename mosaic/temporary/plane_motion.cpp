#include "mosaic/temporary/plane_motion.h"

#include <opencv2/calib3d.hpp>
#include <opencv2/core/eigen.hpp>

namespace triptych::mosaic {

std::optional<PlaneMotion> motionOverPlane(const std::vector<std::pair<Vector2d, Vector2d>>& points, double tolerance,
                                           const Vector3d& expected_normal) {
  constexpr std::size_t kFewestPoints = 6;
  if (points.size() < kFewestPoints) return std::nullopt;
  std::vector<cv::Point2d> from;
  std::vector<cv::Point2d> to;
  for (const auto& [first, second] : points) {
    from.emplace_back(first.x(), first.y());
    to.emplace_back(second.x(), second.y());
  }
  std::vector<uchar> fits;
  const cv::Mat homography = cv::findHomography(from, to, cv::RANSAC, tolerance, fits);
  if (homography.empty()) return std::nullopt;
  std::vector<cv::Mat> rotations;
  std::vector<cv::Mat> translations;
  std::vector<cv::Mat> normals;
  cv::decomposeHomographyMat(homography, cv::Matx33d::eye(), rotations, translations, normals);

  const Vector3d seen = points[std::ranges::find(fits, 1) - fits.begin()].first.homogeneous();
  std::optional<PlaneMotion> best;
  for (std::size_t i = 0; i < rotations.size(); ++i) {
    Matrix3d frame_from_reference;
    cv::cv2eigen(rotations[i], frame_from_reference);
    const Vector3d normal(normals[i].ptr<double>());
    if (!(normal.dot(seen) > 0) || (best && normal.dot(expected_normal) <= best->normal.dot(expected_normal))) continue;
    best = {Quaterniond(frame_from_reference.transpose()),
            -(frame_from_reference.transpose() * Vector3d(translations[i].ptr<double>())).normalized(), normal,
            cv::countNonZero(fits)};
  }
  return best;
}

}  // namespace triptych::mosaic
