#include "mosaic/registration/patch_search.h"

#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {

cv::Size meshSizeFor(const cv::Size& picture) {
  return {picture.width / kMeshCell + 3, picture.height / kMeshCell + 3};
}

Vector2d meshNodeAt(int column, int row) {
  return kMeshCell * Vector2d(column - 0.5, row - 0.5) - Vector2d::Constant(0.5);
}

cv::Mat2f spreadMesh(const cv::Mat2f& mesh, const cv::Size& picture) {
  cv::Mat2f spread;
  cv::resize(mesh, spread, mesh.size() * kMeshCell);
  return spread(cv::Rect({kMeshCell, kMeshCell}, picture));
}

std::optional<Vector2d> findPatch(const cv::Mat1b& from, const cv::Mat1b& to, const Vector2d& centre, int half_side,
                                  int reach) {
  constexpr double kLeastContrast = 1.5;
  constexpr double kLeastScore = 0.6;
  const cv::Rect patch(cvRound(centre.x()) - half_side, cvRound(centre.y()) - half_side, 2 * half_side, 2 * half_side);
  const cv::Rect window = (patch - cv::Point(reach, reach) + cv::Size(2 * reach, 2 * reach)) & cv::Rect({}, to.size());
  if ((patch & cv::Rect({}, from.size())) != patch || (patch & window) != patch ||
      cv::countNonZero(from(patch)) < patch.area())
    return std::nullopt;
  cv::Scalar mean;
  cv::Scalar contrast;
  cv::meanStdDev(from(patch), mean, contrast);
  if (contrast[0] < kLeastContrast) return std::nullopt;
  cv::Mat1f scores;
  cv::matchTemplate(to(window), from(patch), scores, cv::TM_CCOEFF_NORMED);
  double best = 0;
  cv::Point at;
  cv::minMaxLoc(scores, nullptr, &best, nullptr, &at);
  if (best < kLeastScore || !cv::Rect(1, 1, scores.cols - 2, scores.rows - 2).contains(at)) return std::nullopt;
  const auto vertex = [&](const cv::Point& step) {
    return (scores(at + step) - scores(at - step)) /
           (2 * std::max(2 * best - scores(at + step) - scores(at - step), 1e-9));
  };
  const cv::Point whole = window.tl() + at - patch.tl();
  return Vector2d(whole.x + vertex({1, 0}), whole.y + vertex({0, 1}));
}

}  // namespace triptych::mosaic
