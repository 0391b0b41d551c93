#pragma once

#include <array>
#include <optional>
#include <vector>

#include <opencv2/core/mat.hpp>

#include "nav/geometry/algebra.h"

namespace triptych::mosaic {

/// A rotation (rad, clockwise) and a scaling of a picture about its middle.
struct TurnAndScale {
  double turn = 0;
  double scale = 1;
};

/// The step of turn, and of the logarithm of scale, that leaves any warp within two pixels of one at a picture's rim.
double warpStep(const cv::Size& picture);
/// The pixels by which some warps reach beyond a picture's sides: across, and down.
cv::Size reachOf(const cv::Size& picture, const std::vector<TurnAndScale>& warps);

/// The Fourier transforms of an edge map's two channels, padded to a size.
class EdgeSpectra {
 public:
  EdgeSpectra() = default;
  EdgeSpectra(const cv::Mat2f& edges, const cv::Size& size);
  /// Of a warped picture on a canvas that is larger by `reach` on each side. Chance scores are alike for every warp.
  EdgeSpectra(const cv::Mat2f& edges, const TurnAndScale& warp, const cv::Size& reach, const cv::Size& size);

  /// The picture's correlation with this map, for each place of its canvas's corner within `places`.
  [[nodiscard]] cv::Mat1f scoresOf(const EdgeSpectra& picture, const cv::Size& places) const;

 private:
  std::array<cv::Mat, 2> channels_;
};

/// The least size, at least as large, whose transform is quick.
cv::Size transformSize(const cv::Size& least);

/// Marks the scores that lie beyond the flanks of a peak.
cv::Mat1b beyondPeak(const cv::Size& size, const cv::Point& peak, int radius);
/// The sub-pixel peak, from a quadratic through its neighbours. Nothing if it is a ridge, or lies at the border.
std::optional<Vector2d> summitOf(const cv::Mat1f& scores, const cv::Point& peak);

}  // namespace triptych::mosaic
