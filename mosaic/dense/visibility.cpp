#include "mosaic/dense/visibility.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/dense/local_grid.h"

namespace triptych::mosaic {
namespace {

/// Sweeps outwards from under the camera, and carries along the height below which a cell is in shadow (Franklin and
/// Ray's XDraw). `drops` are below the camera, and become that shadow's.
cv::Mat1b shadowsFrom(const cv::Point& nadir, cv::Mat1f drops, float tolerance_m) {
  cv::Mat1b is_hidden(drops.size(), 0);
  for (const cv::Point way : {cv::Point(1, 1), cv::Point(-1, 1), cv::Point(1, -1), cv::Point(-1, -1)}) {
    for (int y = nadir.y, down = 0; y >= 0 && y < drops.rows; y += way.y, ++down) {
      float* row = drops[y];
      const float* before = down > 0 ? drops[y - way.y] : row;
      for (int x = nadir.x, across = 0; x >= 0 && x < drops.cols; x += way.x, ++across) {
        const auto steps = static_cast<float>(std::max(across, down));
        if (steps < 2) continue;
        const float straight = across > down ? row[x - way.x] : before[x];
        const float diagonal = across > 0 ? before[x - way.x] : straight;
        const float shadow = (straight + (diagonal - straight) * static_cast<float>(std::min(across, down)) / steps) *
                             steps / (steps - 1);
        if (shadow < row[x] - tolerance_m) is_hidden(y, x) = 1;
        row[x] = std::min(row[x], shadow);
      }
    }
  }
  return is_hidden;
}

}  // namespace

Visibility::Visibility(const nav::WorldFrame& world, const DenseSurface& surface, const PlacedFrame& frame) {
  constexpr double kMostCells = 3e6;
  const Eigen::Affine3d grid_from_world = gridFromWorldNear(world, surface.grid(), frame.footprint.front());
  const Vector3d camera = grid_from_world * frame.world_from_camera.position;
  Eigen::AlignedBox2d box(camera.head<2>());
  for (const Vector3d& point : frame.footprint) box.extend((grid_from_world * point).head<2>());
  const int stride = cvCeil(std::sqrt((box.volume() + 1) / kMostCells));
  const Vector2d room = 0.04 * box.sizes() + Vector2d::Constant(2 * stride);
  const Vector2d first = ((box.min() - room) / stride).array().floor();
  size_ = {cvCeil((box.sizes().x() + 2 * room.x()) / stride), cvCeil((box.sizes().y() + 2 * room.y()) / stride)};
  cell_m_ = stride * surface.spacing();
  cells_from_world_ = Eigen::Translation3d(-first.x(), -first.y(), 0) * Eigen::Scaling(1.0 / stride) * grid_from_world;
  const Vector2d nadir = cellOf(frame.world_from_camera.position);
  cv::Mat1b is_hidden =
      shadowsFrom({cvRound(nadir.x()), cvRound(nadir.y())},
                  camera.z() - surface.heightsOver({{cvRound(first.x()), cvRound(first.y())}, size_}, stride),
                  surface.wallHeight());
  cv::dilate(is_hidden, is_hidden, cv::Mat::ones(2, 2, CV_8U), {0, 0});
  is_hidden_.assign(is_hidden.data, is_hidden.data + is_hidden.total());
}

bool Visibility::hidesNear(const Vector3d& point, double reach_m) const {
  constexpr int kMostSteps = 5;
  const int steps = std::min(cvCeil(reach_m / cell_m_), kMostSteps);
  const Vector2d middle = cellOf(point);
  for (int y = -steps; y <= steps; ++y) {
    for (int x = -steps; x <= steps; ++x) {
      if (hides(middle + Vector2d(x, y) * (reach_m / cell_m_ / steps))) return true;
    }
  }
  return false;
}

}  // namespace triptych::mosaic
