#include "mosaic/registration/change_map.h"

#include <opencv2/imgproc.hpp>

#include "nav/geometry/statistics.h"

namespace triptych::mosaic {
namespace {

/// In logarithms, so that a change of exposure is a difference. The offset keeps shadows' noise down.
cv::Mat1f logBand(const cv::Mat4b& rgba, int band, const cv::Mat1b& mask) {
  constexpr double kOffset = 25;
  cv::Mat1b stored;
  cv::extractChannel(rgba, stored, band);
  cv::Mat1f values = blurredWithin(cv::Mat1f(stored), mask, 1) + kOffset;
  cv::log(values, values);
  return values;
}

/// Gives `second` the contrast of `first`, and its brightness place by place. A median ignores the things that changed.
void matchExposure(const cv::Mat1f& first, cv::Mat1f& second, const cv::Mat1b& mask) {
  constexpr int kStep = 8;
  constexpr int kWindow = 21;      // Steps.
  constexpr double kLevels = 150;  // For each unit of the logarithm.
  std::array<cv::Scalar, 2> means;
  std::array<cv::Scalar, 2> spreads;
  cv::meanStdDev(first, means[0], spreads[0], mask);
  cv::meanStdDev(second, means[1], spreads[1], mask);
  second = (second - means[1][0]) * std::clamp(spreads[0][0] / (spreads[1][0] + 1e-9), 0.5, 2.0) + means[0][0];
  const cv::Size size(first.cols / kStep + 1, first.rows / kStep + 1);
  cv::Mat1f apart;
  cv::Mat1b known;
  cv::resize(first - second, apart, size, 0, 0, cv::INTER_AREA);
  cv::resize(mask, known, size, 0, 0, cv::INTER_AREA);
  cv::Mat1f filled = blurredWithin(apart, known == 255, kWindow / 3.0);
  apart.copyTo(filled, known == 255);
  cv::Mat1b levels;
  filled.convertTo(levels, CV_8U, kLevels, 128);
  cv::medianBlur(levels, levels, kWindow);
  cv::resize((cv::Mat1f(levels) - 128) / kLevels, apart, first.size());
  second += apart;
}

/// How far each pixel lies outside the range of the other picture's pixels around it.
cv::Mat1f excessOver(const cv::Mat1f& values, const cv::Mat1f& other, const cv::Mat& around) {
  cv::Mat1f least;
  cv::Mat1f most;
  cv::erode(other, least, around);
  cv::dilate(other, most, around);
  return cv::max(cv::Mat(cv::max(cv::Mat(values - most), cv::Mat(least - values))), 0);
}

double medianWithin(const cv::Mat1f& values, const cv::Mat1b& mask) {
  constexpr int kStep = 7;
  std::vector<double> samples{0};
  for (int y = 0; y < values.rows; y += kStep) {
    for (int x = 0; x < values.cols; x += kStep) {
      if (mask(y, x) != 0) samples.push_back(values(y, x));
    }
  }
  return nav::median(std::move(samples));
}

/// In thresholds.
cv::Mat1f differenceOf(const cv::Mat4b& fixed, const Alignment& other, const cv::Mat1b& mask) {
  constexpr double kLeastThreshold = 0.12;
  constexpr double kMedians = 4;
  const int reach = 1 + cvCeil(3 * std::min(other.misfit_px, 2.0));
  const cv::Mat around = cv::getStructuringElement(cv::MORPH_ELLIPSE, {2 * reach + 1, 2 * reach + 1});
  cv::Mat1f plain = cv::Mat1f::zeros(mask.size());
  cv::Mat1f excess = plain.clone();
  for (int band = 0; band < 3; ++band) {
    const cv::Mat1f first = logBand(fixed, band, mask);
    cv::Mat1f second = logBand(other.moved, band, mask);
    matchExposure(first, second, mask);
    cv::accumulateSquare(first - second, plain);
    cv::accumulateSquare(
        cv::max(cv::Mat(excessOver(first, second, around)), cv::Mat(excessOver(second, first, around))), excess);
  }
  cv::sqrt(excess, excess);
  return excess / std::max(kMedians * std::sqrt(medianWithin(plain, mask)), kLeastThreshold);
}

}  // namespace

ChangeMap findChanges(const cv::Mat4b& fixed, const Alignment& other) {
  constexpr int kFewestPixels = 20;
  constexpr int kRim = 9;  // A mosaic's edge is ragged, and smeared.
  cv::Mat1b mask = other.is_checked.clone();
  for (const cv::Mat4b* rgba : {&fixed, &other.moved}) {
    cv::Mat1b alpha;
    cv::extractChannel(*rgba, alpha, 3);
    mask &= alpha > 250;
  }
  ChangeMap map{differenceOf(fixed, other, mask)};
  cv::erode(mask, mask, cv::Mat::ones(kRim, kRim, CV_8U));
  cv::Mat1b changed = (map.strengths > 1) & mask;
  cv::morphologyEx(changed, changed, cv::MORPH_OPEN, cv::Mat::ones(3, 3, CV_8U));
  cv::morphologyEx(changed, changed, cv::MORPH_CLOSE, cv::Mat::ones(7, 7, CV_8U));
  cv::Mat1i labels;
  cv::Mat1i boxes;
  cv::Mat1d centres;
  const int count = cv::connectedComponentsWithStats(changed, labels, boxes, centres);
  map.strengths = cv::max(map.strengths, 1);
  map.strengths.setTo(0, labels == 0);
  for (int label = 1; label < count; ++label) {
    const cv::Rect box(boxes(label, 0), boxes(label, 1), boxes(label, 2), boxes(label, 3));
    const cv::Mat1b own = labels(box) == label;
    if (const int pixels = boxes(label, cv::CC_STAT_AREA); pixels >= kFewestPixels) {
      map.changes.push_back({{centres(label, 0), centres(label, 1)}, pixels, cv::mean(map.strengths(box), own)[0]});
    } else {
      map.strengths(box).setTo(0, own);
    }
  }
  map.strengths.setTo(NAN, mask == 0);
  std::ranges::stable_sort(map.changes, std::greater(),
                           [](const ChangeMap::Change& change) { return change.strength * change.pixels; });
  return map;
}

}  // namespace triptych::mosaic
