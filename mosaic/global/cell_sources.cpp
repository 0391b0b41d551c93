#include "mosaic/global/cell_sources.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/image/frame_mask.h"

namespace triptych::mosaic {
namespace {

/// One cell of the mesh, as one frame sees it.
class MeshCell {
 public:
  MeshCell(const TileMesh& mesh, const TileMesh::View& view, const PlacedFrame& frame, const cv::Point& cell)
      : mesh_(mesh), view_(view), frame_(frame), cell_(cell) {
    if (mesh.rises.empty()) return;
    // Beyond this share of the range, a pixel no longer moves in step with the height.
    constexpr double kMostLinear = 0.01;
    const Vector3d middle = mesh.pointIn(cell, 0.5, 0.5);
    double spread_m = (mesh.pointIn(cell, 0, 0) - mesh.pointIn(cell, 1, 1)).cwiseAbs().z() +
                      (mesh.pointIn(cell, 1, 0) - mesh.pointIn(cell, 0, 1)).cwiseAbs().z();
    for (int y = 0; y < mesh.step; ++y) {
      for (const float rise : std::span(&mesh.rises(mesh.step * cell + cv::Point(0, y)), mesh.step))
        spread_m = std::max<double>(spread_m, std::abs(rise));
    }
    is_rough_ = spread_m > kMostLinear * (middle - frame.world_from_camera.position).norm();
    is_shaded_ = view.visibility->hidesNear(
        middle, 0.55 * (mesh.pointIn(cell, 0, 0) - mesh.pointIn(cell, 1, 0)).head<2>().norm());
  }

  /// The warps at the left end of a row of pixels, and from there to the right end.
  [[nodiscard]] std::pair<TileMesh::Warp, TileMesh::Warp> rowAt(float down) const {
    const TileMesh::Warp* top = &view_.warps[cell_.y * mesh_.nodes.width + cell_.x];
    const TileMesh::Warp left = top[0] + down * (top[mesh_.nodes.width] - top[0]);
    return {left, top[1] + down * (top[mesh_.nodes.width + 1] - top[1]) - left};
  }

  /// Moves a pixel's warp onto the dense surface. Returns whether the frame sees it there. If it surely does not, the
  /// warp leaves the frame.
  bool lift(TileMesh::Warp& warp, float across, float down, float rise_m) const {
    warp.head<2>() += rise_m * warp.tail<2>();
    if (!is_rough_ && !is_shaded_) return true;
    const Vector3d point = mesh_.pointIn(cell_, across, down) - rise_m * Vector3d::UnitZ();
    if (is_rough_ && !std::isnan(warp[0]))
      warp.head<2>() = frame_.shutter
                           .project(frame_.camera, frame_.world_from_camera.rotation.conjugate() *
                                                       (point - frame_.world_from_camera.position))
                           .value_or(Vector2d(-1, -1))
                           .cast<float>();
    if (!is_shaded_) return true;
    const Vector2d cell = view_.visibility->cellOf(point);
    if (view_.visibility->hides(cell, Visibility::Hiding::kSurely)) warp[0] = -1;
    return !view_.visibility->hides(cell);
  }

 private:
  const TileMesh& mesh_;
  const TileMesh::View& view_;
  const PlacedFrame& frame_;
  cv::Point cell_;
  bool is_rough_ = false;
  bool is_shaded_ = false;
};

/// Cells this near to a claim are blended with it. The rest of the area is of no use.
cv::Mat1b cellsNearClaims(const TileMesh& mesh, const TileMesh::View& view, int reach) {
  cv::Mat1b is_near(mesh.nodes);
  std::ranges::transform(view.warps, is_near.data,
                         [](const TileMesh::Warp& warp) { return warp[TileMesh::kClaim] > 0; });
  cv::dilate(is_near, is_near, cv::Mat::ones(2 * reach + 3, 2 * reach + 3, CV_8U));
  return is_near;
}

}  // namespace

FrameSources sourcesOf(const TileMesh& mesh, const TileMesh::View& view, const PlacedFrame& frame, double reduction,
                       const cv::Rect& area, int reach) {
  const int step = mesh.step;
  const Eigen::Array2f far(frame.camera.width - 1, frame.camera.height - 1);
  const auto scale = static_cast<float>(1 / reduction);
  const auto share = [&](int pixel) { return (static_cast<float>(pixel) + 0.5F) / static_cast<float>(step); };
  const cv::Mat1b is_near = cellsNearClaims(mesh, view, reach / step);
  FrameSources sources{cv::Mat2f(area.size(), cv::Vec2f(-9, -9)), cv::Mat3f(area.size(), cv::Vec3f()),
                       cv::Mat1f(area.size(), -1)};
  for (cv::Point corner(0, 0); corner.y < area.height; corner.y += step) {
    for (corner.x = 0; corner.x < area.width; corner.x += step) {
      const cv::Point place((area.x + corner.x) / step, (area.y + corner.y) / step);
      if (is_near(place) == 0) continue;
      const MeshCell cell(mesh, view, frame, place);
      for (int y = 0; y < step; ++y) {
        const auto [left, along] = cell.rowAt(share(y));
        for (int x = 0; x < step; ++x) {
          const cv::Point at = corner + cv::Point(x, y);
          TileMesh::Warp warp = left + share(x) * along;
          const bool is_seen = mesh.rises.empty() || cell.lift(warp, share(x), share(y), mesh.rises(area.tl() + at));
          if (!((warp.head<2>() >= 0).all() && (warp.head<2>() <= far).all())) continue;
          if (frame.mask && frame.mask->clearance(warp.head<2>().cast<double>()) == 0) continue;
          sources.pixels(at) = {(warp[0] + 0.5F) * scale - 0.5F, (warp[1] + 0.5F) * scale - 0.5F};
          sources.claims(at) = (std::max(warp[TileMesh::kClaim], 0.0F) + 1e-9F) * (is_seen ? 1 : kHiddenClaim / 2);
          sources.gains(at) = {warp[3], warp[4], warp[5]};
        }
      }
    }
  }
  return sources;
}

}  // namespace triptych::mosaic
