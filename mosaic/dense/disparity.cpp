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
  cv::StereoSGBM::create(least, count, kBlock, 30 * kBlock * kBlock, 160 * kBlock * kBlock, 1, 63, 5, speckle, 2,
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

cv::Mat1b shrunk(const cv::Mat1b& grey) {
  cv::Mat1b small;
  cv::Mat1b blank;
  cv::resize(grey, small, {}, 0.5, 0.5, cv::INTER_AREA);
  cv::resize(grey == 0, blank, {}, 0.5, 0.5, cv::INTER_AREA);
  return small.setTo(0, blank);
}

/// Matches in bands of rows, each within the range that pictures of half the size have shown there. Most bands hold
/// nothing tall, and are quick.
cv::Mat1f matchWithin(const RectifiedPictures& pictures, const cv::Mat1f& halved, int speckle) {
  constexpr int kBandRows = 96;
  constexpr int kOverlap = 8;
  constexpr int kSpare = 4;
  constexpr std::size_t kFewestKnown = 50;
  cv::Mat1f disparities(pictures.left.size(), NAN);
  for (int top = 0; top < disparities.rows; top += kBandRows) {
    const cv::Range own(top, std::min(top + kBandRows, disparities.rows));
    const cv::Range band(std::max(top - kOverlap, 0), std::min(own.end + kOverlap, disparities.rows));
    const cv::Mat1f rough = halved.rowRange(band.start / 2, std::min(band.end / 2, halved.rows));
    std::vector<double> known;
    std::copy_if(rough.begin(), rough.end(), std::back_inserter(known), [](float value) { return !std::isnan(value); });
    if (known.size() < kFewestKnown) continue;
    const int least = cvFloor(2 * nav::quantile(known, 0.002)) - kSpare;
    const int most = cvCeil(2 * nav::quantile(known, 0.998)) + kSpare;
    // The columns that the left picture shows, and those of the right one that they may match.
    const cv::Rect shown = cv::boundingRect(pictures.left.rowRange(band));
    const cv::Rect other = cv::boundingRect(pictures.right.rowRange(band));
    const cv::Range columns(
        std::max({shown.x - std::max(most, 0), other.x + std::min(least, 0), 0}),
        std::min({shown.br().x - std::min(least, 0), other.br().x + std::max(most, 0), disparities.cols}));
    if (columns.size() < kBandRows / 4) continue;
    matchPictures({pictures.left(band, columns), pictures.right(band, columns)}, least, most, speckle)
        .rowRange(own - band.start)
        .copyTo(disparities(own, columns));
  }
  return disparities;
}

/// Fills wide gaps from a match at half the size, and returns where it did. Narrow ones are mostly ground that one
/// frame cannot see, over which a coarse match would spread the roof beside it.
cv::Mat1b fillFromHalved(cv::Mat1f& disparities, const cv::Mat1f& halved) {
  constexpr double kMostKnownShare = 0.4;
  cv::Mat1f doubled;
  cv::resize(2 * halved, doubled, disparities.size(), 0, 0, cv::INTER_NEAREST);
  const cv::Mat1b is_known = disparities > -1e6;
  cv::Mat1b known_share;
  cv::blur(is_known, known_share, {11, 11});
  cv::Mat1b is_filled = ~is_known & (known_share < 255 * kMostKnownShare) & (doubled > -1e6);
  doubled.copyTo(disparities, is_filled);
  return is_filled;
}

}  // namespace

Disparities findDisparities(const RectifiedPictures& pictures, int least, int most) {
  const RectifiedPictures half{shrunk(pictures.left), shrunk(pictures.right)};
  const cv::Mat1f quarter = matchPictures({shrunk(half.left), shrunk(half.right)}, least / 4 - 1, most / 4 + 1, 30);
  cv::Mat1f halved = matchWithin(half, quarter, 40);
  fillFromHalved(halved, quarter);
  Disparities found{matchWithin(pictures, halved, 100)};
  found.is_rough = fillFromHalved(found.values, halved);
  return found;
}

}  // namespace triptych::mosaic
