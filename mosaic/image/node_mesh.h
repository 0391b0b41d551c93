#pragma once

#include <opencv2/imgproc.hpp>

#include "nav/geometry/algebra.h"

namespace triptych::mosaic {

/// A coarse lattice over a picture. A costly mapping is worked out at its nodes, and interpolated between them.
struct NodeMesh {
  static constexpr int kStep = 8;  ///< px
  static constexpr float kNowhere = -1e7F;

  explicit NodeMesh(const cv::Size& picture) : size(picture.width / kStep + 2, picture.height / kStep + 2) {}

  /// Nodes are counted row by row.
  [[nodiscard]] cv::Point nodeOf(int index) const { return {index % size.width, index / size.width}; }
  [[nodiscard]] Vector2d pixelOf(int index) const { return kStep * Vector2d(nodeOf(index).x, nodeOf(index).y); }

  /// Interpolates values at the nodes to the pixels of an area.
  static cv::Mat spread(const cv::Mat& nodes, const cv::Rect& area) {
    cv::Mat pixels;
    cv::warpAffine(nodes, pixels, cv::Matx23d(1, 0, area.x, 0, 1, area.y) * (1.0 / kStep), area.size(),
                   cv::INTER_LINEAR | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
    return pixels;
  }

  cv::Size size;
};

}  // namespace triptych::mosaic
