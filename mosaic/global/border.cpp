#include "mosaic/global/border.h"

#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {
namespace {

constexpr float kInset = 6;  // Cells, from the outline to the core.
constexpr float kReach = 1.6F * kInset;

}  // namespace

Border::Border(std::span<const Outline> footprints, const cv::Size& mosaic) {
  constexpr float kCellsAcrossFrame = 10 * kInset;  // The narrowest one, so that none is lost.
  constexpr double kMostCells = 1e7;                // Beyond this a spike is nothing beside the mosaic.
  float narrowest = INFINITY;
  for (const Outline& outline : footprints) {
    const cv::Size2f size = cv::minAreaRect(outline).size;
    narrowest = std::min({narrowest, size.width, size.height});
  }
  cell_ = narrowest / kCellsAcrossFrame;
  const cv::Size2d cells = cv::Size2d(mosaic) / static_cast<double>(cell_) + cv::Size2d(2, 2);
  if (cell_ < 1 || cells.area() > kMostCells) return;
  cv::Mat1b is_covered(cv::Size(cells), 0);
  for (const Outline& outline : footprints) {
    std::vector<cv::Point> corners;
    for (const cv::Point2f& pixel : outline) corners.emplace_back(pixel / cell_);
    cv::fillPoly(is_covered, std::vector{corners}, 255);
  }
  cv::distanceTransform(is_covered, distances_, cv::DIST_L2, cv::DIST_MASK_5);
  cv::distanceTransform(distances_ < kInset, distances_, cv::DIST_L2, cv::DIST_MASK_5);
}

void Border::trim(const cv::Point& top_left, cv::Mat& pixels) const {
  if (distances_.empty()) return;
  const cv::Point2f first = cv::Point2f(top_left) / cell_;
  const cv::Rect cells(cv::Point(first) - cv::Point(1, 1),
                       cv::Size(cv::Size2f(pixels.size()) / cell_) + cv::Size(4, 4));
  if (cv::norm(distances_(cells & cv::Rect({}, distances_.size())), cv::NORM_INF) <= kReach) return;
  cv::Mat1f distances;
  cv::warpAffine(distances_, distances, cv::Matx23f(1 / cell_, 0, first.x, 0, 1 / cell_, first.y), pixels.size(),
                 cv::INTER_LINEAR | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
  pixels.setTo(0, distances > kReach);
}

}  // namespace triptych::mosaic
