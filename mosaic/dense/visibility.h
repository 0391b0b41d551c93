#pragma once

#include "mosaic/dense/dense_surface.h"

namespace triptych::mosaic {

/// Occlusion detection on a dense surface: which of its cells one frame cannot see, behind a roof or a tree.
class Visibility {
 public:
  /// How sure it is that a cell is hidden. A surface has errors, above all in trees.
  enum class Hiding { kPerhaps, kLikely, kSurely };

  Visibility(const nav::WorldFrame& world, const DenseSurface& surface, const PlacedFrame& frame);

  /// Where a point of the world frame lies among its own cells.
  [[nodiscard]] Vector2d cellOf(const Vector3d& point) const { return (cells_from_world_ * point).head<2>(); }
  /// True if any of the four cells around it is hidden.
  [[nodiscard]] bool hides(const Vector2d& cell, Hiding sureness = Hiding::kLikely) const {
    const cv::Point at(cvFloor(cell.x()), cvFloor(cell.y()));
    const std::size_t bit = static_cast<std::size_t>(at.y) * size_.width + at.x;
    return cv::Rect({}, size_).contains(at) &&
           (is_hidden_[static_cast<std::size_t>(sureness)][bit / 8] >> (bit % 8) & 1U) != 0;
  }
  /// Whether it hides anything within so many metres.
  [[nodiscard]] bool hidesNear(const Vector3d& point, double reach_m) const;

 private:
  Eigen::Affine3d cells_from_world_;
  cv::Size size_;
  double cell_m_ = 0;
  std::array<std::vector<uchar>, 3> is_hidden_;  ///< A bit for each cell.
};

}  // namespace triptych::mosaic
