#include "mosaic/basemap/edge_map.h"

#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {
namespace {

cv::Mat neighbourhoodMean(const cv::Mat& values) {
  constexpr int kSide = 11;  // px. Twice over, it is all but a Gaussian.
  cv::Mat mean;
  cv::blur(values, mean, {kSide, kSide});
  cv::blur(mean, mean, {kSide, kSide});
  return mean;
}

}  // namespace

EdgeMap edgesOf(const cv::Mat& grey, const cv::Mat& opaque) {
  constexpr float kGreyNoise = 0.1F;
  EdgeMap map;
  cv::erode(opaque == 255, map.known, cv::Mat(), {-1, -1}, 3);
  cv::Mat1f values;
  grey.convertTo(values, CV_32F);
  cv::GaussianBlur(values, values, {}, 0.8);
  cv::Mat1f right;
  cv::Mat1f down;
  cv::Scharr(values, right, CV_32F, 1, 0, 1.0 / 32);
  cv::Scharr(values, down, CV_32F, 0, 1, 1.0 / 32);
  for (cv::Mat1f* slope : {&right, &down}) slope->setTo(0, ~map.known);
  const cv::Mat1f strength = right.mul(right) + down.mul(down);
  const cv::Mat1f scale = strength + neighbourhoodMean(strength) / 2 + kGreyNoise;
  cv::merge(std::vector<cv::Mat>{(right.mul(right) - down.mul(down)) / scale, 2 * right.mul(down) / scale}, map.edges);
  return map;
}

EdgeMap edgesOf(const cv::Mat4b& rgba) {
  cv::Mat grey;
  cv::Mat opaque;
  cv::cvtColor(rgba, grey, cv::COLOR_RGBA2GRAY);
  cv::extractChannel(rgba, opaque, 3);
  return edgesOf(grey, opaque);
}

EdgeMap bandPassed(const EdgeMap& map) {
  cv::Mat2f soft;
  cv::GaussianBlur(map.edges, soft, {}, 0.7);
  EdgeMap passed{cv::Mat2f(soft.size(), cv::Vec2f()), map.known};
  cv::subtract(soft, neighbourhoodMean(soft), passed.edges, map.known);
  return passed;
}

}  // namespace triptych::mosaic
