#include "mosaic/global/band_blender.h"

#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {

BandBlender::BandBlender(const cv::Size& size, int levels) {
  for (int level = 0; level <= levels; ++level) sums_.emplace_back(size / (1 << level), cv::Vec4f());
}

void BandBlender::add(const cv::Point& top_left, cv::Mat3f difference, cv::Mat1f mask) {
  for (std::size_t level = 0; level < sums_.size(); ++level) {
    cv::Mat3f coarser;
    cv::Mat3f blurred;
    const bool is_last = level + 1 == sums_.size();
    if (!is_last) {
      cv::pyrDown(difference, coarser);
      cv::pyrUp(coarser, blurred, difference.size());
    }
    cv::Mat4f sums = sums_[level](cv::Rect(top_left / (1 << level), mask.size()));
    for (int y = 0; y < mask.rows; ++y) {
      for (int x = 0; x < mask.cols; ++x) {
        if (mask(y, x) == 0) continue;
        const cv::Vec3f band = is_last ? difference(y, x) : difference(y, x) - blurred(y, x);
        sums(y, x) += mask(y, x) * cv::Vec4f(band[0], band[1], band[2], 1);
      }
    }
    difference = coarser;
    if (!is_last) cv::pyrDown(cv::Mat1f(mask), mask);
  }
}

cv::Mat3f BandBlender::correction() const {
  cv::Mat3f sum(sums_.back().size(), cv::Vec3f());
  for (auto level = sums_.rbegin(); level != sums_.rend(); ++level) {
    if (sum.size() != level->size()) cv::pyrUp(cv::Mat3f(sum), sum, level->size());
    for (int y = 0; y < sum.rows; ++y) {
      for (int x = 0; x < sum.cols; ++x) {
        const cv::Vec4f& band = (*level)(y, x);
        if (band[3] > 0) sum(y, x) += cv::Vec3f(band[0], band[1], band[2]) / band[3];
      }
    }
  }
  return sum;
}

}  // namespace triptych::mosaic
