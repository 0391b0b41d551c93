#include "mosaic/dense/disparity.h"

#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

#include "nav/geometry/statistics.h"

namespace triptych::mosaic {
namespace {

/// Without its slow changes of brightness and contrast, which differ between frames.
cv::Mat1b detailOfView(const cv::Mat1b& grey) {
  constexpr double kContrast = 24;
  constexpr double kNoise = 3;  // Grey levels.
  const cv::Size window(15, 15);
  const cv::Mat1f values(grey);
  cv::Mat1f shown(cv::Mat(grey > 0));
  cv::Mat1f mean;
  cv::blur(shown / 255, shown, window);
  shown += 1e-3;
  cv::blur(values, mean, window);
  cv::Mat1f detail = values - mean / shown;
  detail.setTo(0, grey == 0);
  cv::Mat1f spread;
  cv::blur(cv::abs(detail), spread, window);
  cv::Mat1b picture;
  cv::Mat(detail / (spread / shown + kNoise)).convertTo(picture, CV_8U, kContrast, 128);
  return picture;
}

/// Semi-global matching (Hirschmüller), with a check from right to left.
cv::Mat1f matchRows(const cv::Mat1b& left, const cv::Mat1b& right, int least, int most, int speckle) {
  constexpr int kBlock = 3;
  constexpr int kSteps = cv::StereoMatcher::DISP_SCALE;
  const int count = (most - least) / kSteps * kSteps + kSteps;
  // The matcher passes over the columns whose whole range is not in the picture.
  const int before = std::max(least + count, 0);
  std::array<cv::Mat1b, 2> padded;
  for (const int i : {0, 1})
    cv::copyMakeBorder(i == 0 ? left : right, padded.at(i), 0, 0, before, std::max(-least, 0) + 1, cv::BORDER_CONSTANT,
                       128);
  cv::Mat1s steps;
  cv::StereoSGBM::create(least, count, kBlock, 20 * kBlock * kBlock, 110 * kBlock * kBlock, 1, 63, 5, speckle, 2,
                         cv::StereoSGBM::MODE_SGBM_3WAY)
      ->compute(padded[0], padded[1], steps);
  steps = steps.colRange(before, before + left.cols);
  cv::Mat1f disparities;
  steps.convertTo(disparities, CV_32F, 1.0 / kSteps);
  return disparities.setTo(NAN, steps < least * kSteps);
}

/// Refines each to a fraction of a pixel, and drops those at which the pictures are not alike. The matcher's smoothing
/// carries a disparity across water and sky, where nothing supports it.
void refineAndCheck(const RectifiedPictures& pictures, const cv::Mat1f& left, const cv::Mat1f& right,
                    cv::Mat1f& disparities) {
  constexpr float kLeastCorrelation = 0.4F;
  const cv::Size window(5, 5);
  cv::Mat1f columns(left.size());
  cv::Mat1f rows(left.size());
  for (int y = 0; y < left.rows; ++y) {
    for (int x = 0; x < left.cols; ++x) {
      const int at = std::isnan(disparities(y, x)) ? -1 : cvRound(static_cast<float>(x) - disparities(y, x));
      if (at < 0 || at >= left.cols || pictures.left(y, x) == 0 || pictures.right(y, at) == 0) disparities(y, x) = NAN;
      columns(y, x) = std::isnan(disparities(y, x)) ? -9 : static_cast<float>(x) - disparities(y, x);
      rows(y, x) = static_cast<float>(y);
    }
  }
  cv::Mat1f moved;
  cv::remap(right, moved, columns, rows, cv::INTER_LINEAR);
  cv::Mat1f own = left.clone();
  own.setTo(0, columns < -1);
  cv::Mat1f slope;
  cv::Sobel(own + moved, slope, CV_32F, 1, 0, 1, 0.25);
  const auto meanOf = [&](const cv::Mat1f& first, const cv::Mat1f& second) {
    cv::Mat1f mean;
    cv::blur(first.mul(second), mean, window);
    return mean;
  };
  const cv::Mat1f step = meanOf(slope, moved - own) / (meanOf(slope, slope) + 1);
  disparities += cv::max(cv::Mat(cv::min(step, 0.5)), -0.5);
  disparities.setTo(NAN, 2 * meanOf(own, moved) < kLeastCorrelation * (meanOf(own, own) + meanOf(moved, moved)) + 1);
}

cv::Mat1f matchPictures(const RectifiedPictures& pictures, int least, int most, int speckle) {
  const cv::Mat1b left = detailOfView(pictures.left);
  const cv::Mat1b right = detailOfView(pictures.right);
  cv::Mat1f disparities = matchRows(left, right, least, most, speckle);
  refineAndCheck(pictures, cv::Mat1f(left) - 128, cv::Mat1f(right) - 128, disparities);
  return disparities;
}

cv::Mat1b shrunk(const cv::Mat1b& grey, int factor) {
  cv::Mat1b small;
  cv::Mat1b blank;
  cv::resize(grey, small, {}, 1.0 / factor, 1.0 / factor, cv::INTER_AREA);
  cv::resize(grey == 0, blank, {}, 1.0 / factor, 1.0 / factor, cv::INTER_AREA);
  return small.setTo(0, blank);
}

}  // namespace

cv::Mat1f findDisparities(const RectifiedPictures& pictures, int least, int most) {
  constexpr int kFactor = 4;
  constexpr int kBandRows = 128;  // Each band has its own range, as most hold nothing tall.
  constexpr int kOverlap = 12;
  constexpr int kSpare = 6;
  constexpr std::size_t kFewestKnown = 50;
  const cv::Mat1f coarse = matchPictures({shrunk(pictures.left, kFactor), shrunk(pictures.right, kFactor)},
                                         least / kFactor - 1, most / kFactor + 1, 40);
  cv::Mat1f disparities(pictures.left.size(), NAN);
  for (int top = 0; top < disparities.rows; top += kBandRows) {
    const cv::Range own(top, std::min(top + kBandRows, disparities.rows));
    const cv::Range band(std::max(top - kOverlap, 0), std::min(own.end + kOverlap, disparities.rows));
    const cv::Mat1f rough = coarse.rowRange(band.start / kFactor, std::min(band.end / kFactor, coarse.rows));
    std::vector<double> known;
    std::copy_if(rough.begin(), rough.end(), std::back_inserter(known), [](float value) { return !std::isnan(value); });
    if (known.size() < kFewestKnown) continue;
    matchPictures({pictures.left.rowRange(band), pictures.right.rowRange(band)},
                  cvFloor(kFactor * nav::quantile(known, 0.002)) - kSpare,
                  cvCeil(kFactor * nav::quantile(known, 0.998)) + kSpare, 100)
        .rowRange(own - band.start)
        .copyTo(disparities.rowRange(own));
  }
  return disparities;
}

}  // namespace triptych::mosaic
