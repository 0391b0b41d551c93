#include "mosaic/image/passing_overlays.h"

#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {
namespace {

struct Slopes {
  cv::Mat1f right;
  cv::Mat1f down;
  cv::Mat1f strength;
};

Slopes slopesOf(const cv::Mat& grey) {
  Slopes slopes;
  cv::Sobel(grey, slopes.right, CV_32F, 1, 0);
  cv::Sobel(grey, slopes.down, CV_32F, 0, 1);
  cv::magnitude(slopes.right, slopes.down, slopes.strength);
  return slopes;
}

/// The strong edges that two frames have in the same place and direction. None if the ground has not moved either.
cv::Mat1b sharedEdges(const Slopes& first, const Slopes& second) {
  constexpr double kStrong = 120;  // Of Sobel's, which gives four times the height of a step.
  constexpr double kFaint = 20;
  constexpr double kLeastCosine = 0.95;
  constexpr double kMostShared = 0.5;
  const cv::Mat1b agrees =
      first.right.mul(second.right) + first.down.mul(second.down) > kLeastCosine * first.strength.mul(second.strength);
  const cv::Mat1f weaker = cv::min(first.strength, second.strength);
  const cv::Mat1b ground = (weaker > kFaint) & (weaker <= kStrong);
  if (cv::countNonZero(agrees & ground) >= kMostShared * cv::countNonZero(ground))
    return cv::Mat1b::zeros(agrees.size());
  return agrees & (weaker > kStrong);
}

/// A straight road keeps its edges too while the aircraft follows it, so they must run both ways, as those of letters
/// do.
cv::Mat1b overlayAmong(const cv::Mat1b& edges, const Slopes& slopes) {
  constexpr int kSide = 15;
  constexpr double kLeastShare = 0.04;  // Of the neighbourhood, in edges across its main direction.
  if (cv::countNonZero(edges) == 0) return edges;
  const auto meanOf = [&](const cv::Mat1f& first, const cv::Mat1f& second) {
    cv::Mat1f product = first.mul(second) / (slopes.strength.mul(slopes.strength) + 1);
    cv::blur(product.setTo(0, ~edges), product, {kSide, kSide});
    return product;
  };
  const cv::Mat1f across = meanOf(slopes.right, slopes.right);
  const cv::Mat1f along = meanOf(slopes.down, slopes.down);
  cv::Mat1f spread;
  cv::magnitude((across - along) / 2, meanOf(slopes.right, slopes.down), spread);
  cv::Mat1b overlay = (across + along) / 2 - spread > kLeastShare;
  cv::dilate(overlay, overlay, cv::Mat::ones(3 * kSide, 3 * kSide, CV_8U));
  return overlay & edges;
}

}  // namespace

std::vector<PassingOverlay> findPassingOverlays(std::span<const Image> samples) {
  constexpr std::size_t kSteps = 4;
  std::vector<PassingOverlay> overlays;
  cv::Mat1b lasted;  // For how many steps each edge has stayed.
  Slopes before;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Slopes now = slopesOf(samples[i].pixels);
    if (i == 0) lasted = cv::Mat1b::zeros(samples[i].pixels.size());
    if (i > 0) lasted = (lasted + 1) & sharedEdges(before, now);
    before = now;
    const cv::Mat1b found = overlayAmong(lasted >= kSteps, now);
    if (cv::countNonZero(found) == 0) continue;
    if (overlays.empty() || overlays.back().last + 1 < i ||
        cv::norm(found, overlays.back().hidden, cv::NORM_L1) > cv::sum(found)[0])
      overlays.push_back({i - kSteps, i, found.clone()});
    overlays.back().last = i;
    overlays.back().hidden |= found;
  }
  // Digits that change lie between characters that do not.
  for (PassingOverlay& overlay : overlays) {
    cv::morphologyEx(overlay.hidden, overlay.hidden, cv::MORPH_CLOSE,
                     cv::Mat::ones(7, overlay.hidden.cols / 16 | 1, CV_8U));
    cv::dilate(overlay.hidden, overlay.hidden, cv::Mat::ones(13, 13, CV_8U));
  }
  return overlays;
}

}  // namespace triptych::mosaic
