#include "mosaic/image/likeness.h"

#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {

double likenessOf(const cv::Mat& first, const cv::Mat& second, int side) {
  const auto detailOf = [&](const cv::Mat& picture) {
    cv::Mat1f small;
    cv::Mat1f smooth;
    cv::resize(cv::Mat1f(picture), small, {side, side}, 0, 0, cv::INTER_AREA);
    cv::blur(small, smooth, {7, 7});
    return cv::Mat1f(small - smooth);
  };
  const cv::Mat1f one = detailOf(first);
  const cv::Mat1f other = detailOf(second);
  return one.dot(other) / (cv::norm(one) * cv::norm(other) + 1);
}

}  // namespace triptych::mosaic
