#pragma once

#include "mosaic/global/seams.h"

namespace triptych::mosaic {

/// How frames lie on a part of the map, at the corners of square cells of pixels. Between those it is interpolated.
struct TileMesh {
  /// A frame's pixel, its *claim*, a gain for each colour, and how the pixel moves for each metre of height. The frame
  /// with
  /// the highest claim is shown.
  using Warp = Eigen::Array<float, 8, 1>;
  static constexpr int kClaim = 2;
  static constexpr int kGains = 3;

  struct View {
    int frame = 0;
    std::vector<Warp> warps;  ///< By node, row by row. The pixel is not a number where the frame cannot see.
    cv::Rect claimed;         ///< The cells in which it has any claim.
    std::shared_ptr<const Visibility> visibility;  ///< Only on a dense surface.
  };

  /// `area` is in the grid's pixels, and a whole number of cells. It is painted from those frames that `nearby` lists.
  TileMesh(const MosaicScene& scene, const Exposures& exposures, const Seams& seams, const cv::Rect& area,
           int cell_side, std::span<const int> nearby);

  /// The ground at a place within a cell, from 0 to 1 across and down, as the corners give it.
  [[nodiscard]] Vector3d pointIn(const cv::Point& cell, double across, double down) const;

  int step;  ///< Pixels between nodes.
  cv::Size nodes;
  std::vector<std::optional<Vector3d>> points;
  std::vector<View> views;  ///< Those with a claim.
  cv::Mat1f overlap;        ///< By node, how many frames see it.
  cv::Mat1f rises;          ///< By pixel, how far a dense surface lies above the nodes' ground. Empty on any other.
};

}  // namespace triptych::mosaic
