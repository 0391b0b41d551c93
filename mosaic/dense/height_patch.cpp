#include "mosaic/dense/height_patch.h"

#include "mosaic/checkpoints/packing.h"
#include "mosaic/dense/disparity.h"
#include "mosaic/dense/local_grid.h"
#include "mosaic/image/frame_mask.h"
#include "mosaic/image/node_mesh.h"
#include "nav/geometry/statistics.h"

namespace triptych::mosaic {
namespace {

/// Two ideal cameras that look straight down, with their rows along the baseline. Level ground has one disparity in
/// them, however the real cameras were aimed, and here that disparity is zero.
class Rectification {
 public:
  Rectification(const StereoPlan& plan, const StereoPair& pair, const Vector3d& first, const Vector3d& second)
      : origin_(first), baseline_m_((second - first).norm()), pixel_m_(plan.cell_m / kPixelsPerCell) {
    const Vector3d along = (second - first).normalized();
    const Vector3d down = (Vector3d::UnitZ() - along.z() * along).normalized();
    world_from_view_ << along, down.cross(along), down;
    std::vector<double> depths;
    for (const Vector3d& point : pair.ground) depths.push_back(down.dot(point - first));
    depth_m_ = nav::median(depths);
    Eigen::AlignedBox2d box;
    for (const Vector3d& point : pair.ground)
      box.extend((world_from_view_.transpose() * (point - first)).hnormalized() * depth_m_ / pixel_m_);
    const double margin = box.sizes().maxCoeff() / 8 + 16;
    corner_ = box.min().array() - margin;
    size = {cvCeil(box.sizes().x() + 2 * margin), cvCeil(box.sizes().y() + 2 * margin)};
    // The smooth ground knows nothing of trees and towers, and may pass over a pit.
    const auto [nearest, farthest] = std::ranges::minmax(depths);
    least = cvFloor(disparityAt(1.15 * farthest));
    most = std::min(cvCeil(disparityAt(std::max(0.5 * nearest, nearest - 80))), least + size.width);
  }

  /// The point that a pixel of the first view shows at a disparity.
  [[nodiscard]] Vector3d pointAt(const Vector2d& pixel, double disparity) const {
    const Vector2d on_level = (corner_ + pixel) * pixel_m_;
    return origin_ + world_from_view_ * Vector3d(on_level.x(), on_level.y(), depth_m_) *
                         (baseline_m_ / (baseline_m_ + disparity * pixel_m_));
  }

  [[nodiscard]] double heightOfPixel() const { return pixel_m_ * depth_m_ / baseline_m_; }

  [[nodiscard]] cv::Mat1b pictureOf(const PlacedFrame& frame, const Image& image) const {
    const nav::PosedCamera posed{frame.camera, frame.world_from_camera, frame.shutter};
    const NodeMesh mesh(size);
    cv::Mat2f sources(mesh.size, cv::Vec2f(NodeMesh::kNowhere, NodeMesh::kNowhere));
    for (int node = 0; node < mesh.size.area(); ++node) {
      const auto pixel = posed.project(pointAt(mesh.pixelOf(node), 0));
      if (pixel && (!frame.mask || !frame.camera.contains(*pixel) || frame.mask->clearance(*pixel) > 0))
        sources(mesh.nodeOf(node)) = cv::Vec2d(image.fromFull(pixel->x()), image.fromFull(pixel->y()));
    }
    const cv::Mat spread = NodeMesh::spread(sources, {{}, size});
    cv::Mat1b picture;
    cv::remap(image.pixels, picture, spread, {}, cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    cv::Mat1b is_inside;
    cv::inRange(spread, cv::Scalar(0, 0), cv::Scalar(image.pixels.cols - 1, image.pixels.rows - 1), is_inside);
    return cv::max(picture, 1) & is_inside;
  }

  cv::Size size;
  int least = 0;  ///< Disparities.
  int most = 0;

 private:
  [[nodiscard]] double disparityAt(double depth_m) const {
    return baseline_m_ * (depth_m_ / std::max(depth_m, 0.2 * depth_m_) - 1) / pixel_m_;
  }

  Vector3d origin_;
  Matrix3d world_from_view_;
  double baseline_m_;
  double pixel_m_;
  double depth_m_ = 0;
  Vector2d corner_;
};

}  // namespace

std::string HeightPatch::packed() const {
  return pack(cells.x, cells.y, cells.width, cells.height, middle_m, step_m, pixel_m,
              std::string(steps.ptr<char>(), steps.total() * steps.elemSize()));
}

HeightPatch HeightPatch::unpacked(std::string bytes) {
  HeightPatch patch;
  std::string steps;
  unpack(std::move(bytes), patch.cells.x, patch.cells.y, patch.cells.width, patch.cells.height, patch.middle_m,
         patch.step_m, patch.pixel_m, steps);
  patch.steps.create(patch.cells.size());
  std::ranges::copy(steps, patch.steps.ptr<char>());
  return patch;
}

int stereoSideOf(const PlacedFrame& frame, const StereoPlan& plan) {
  return cvCeil(std::max(frame.camera.width, frame.camera.height) * frame.groundResolution() * kPixelsPerCell /
                plan.cell_m);
}

HeightPatch measureHeights(const nav::WorldFrame& world, const StereoPlan& plan, const StereoPair& pair,
                           std::span<const PlacedFrame> frames, const Image& first, const Image& second) {
  constexpr double kStepsPerCell = 24;
  const Rectification view(plan, pair, frames[pair.first].world_from_camera.position,
                           frames[pair.second].world_from_camera.position);
  const auto [disparities, is_rough] = findDisparities(
      {view.pictureOf(frames[pair.first], first), view.pictureOf(frames[pair.second], second)}, view.least, view.most);
  const Vector3d& middle = pair.ground[pair.ground.size() / 2];
  const Eigen::Affine3d grid_from_world = gridFromWorldNear(world, plan.grid, middle);
  HeightPatch patch{pair.cells, (grid_from_world * middle).z(), plan.cell_m / kStepsPerCell, view.heightOfPixel(),
                    cv::Mat1s(pair.cells.size(), HeightPatch::kUnknown)};
  for (int y = 0; y < disparities.rows; ++y) {
    for (int x = 0; x < disparities.cols; ++x) {
      if (std::isnan(disparities(y, x))) continue;
      const Vector3d point = grid_from_world * view.pointAt(Vector2d(x, y), disparities(y, x));
      const cv::Point cell(cvRound(point.x()), cvRound(point.y()));
      const double steps = (point.z() - patch.middle_m) / patch.step_m;
      if (!patch.cells.contains(cell) || !(std::abs(steps) < -HeightPatch::kUnknown - 4)) continue;
      std::int16_t& held = patch.steps(cell - patch.cells.tl());
      held = std::max(held, static_cast<std::int16_t>(2 * cvRound(steps / 2) + int{is_rough(y, x) != 0}));
    }
  }
  return patch;
}

}  // namespace triptych::mosaic
