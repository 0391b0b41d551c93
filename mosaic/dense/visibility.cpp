#include "mosaic/dense/visibility.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/dense/local_grid.h"

namespace triptych::mosaic {
namespace {

/// Sweeps outwards from under the camera, and carries along the top of the shadow that things cast (Franklin and Ray's
/// XDraw). `drops` are the things' tops below the camera, and the result is the shadow's.
cv::Mat1f shadowsFrom(const cv::Point& nadir, cv::Mat1f drops) {
  for (const cv::Point way : {cv::Point(1, 1), cv::Point(-1, 1), cv::Point(1, -1), cv::Point(-1, -1)}) {
    // If the nadir lies outside, the sweep starts beside the edge that faces it.
    const cv::Point first(way.x > 0 ? std::max(nadir.x, 1) : std::min(nadir.x, drops.cols - 2),
                          way.y > 0 ? std::max(nadir.y, 1) : std::min(nadir.y, drops.rows - 2));
    for (int y = first.y, down = std::abs(y - nadir.y); y >= 0 && y < drops.rows; y += way.y, ++down) {
      float* row = drops[y];
      const float* before = down > 0 ? drops[y - way.y] : row;
      for (int x = first.x, across = std::abs(x - nadir.x); x >= 0 && x < drops.cols; x += way.x, ++across) {
        const auto steps = static_cast<float>(std::max(across, down));
        if (steps < 2) continue;
        const float straight = across > down ? row[x - way.x] : before[x];
        const float diagonal = across > 0 ? before[x - way.x] : straight;
        const float shadow = (straight + (diagonal - straight) * static_cast<float>(std::min(across, down)) / steps) *
                             steps / (steps - 1);
        row[x] = std::min(row[x], shadow);
      }
    }
  }
  return drops;
}

/// From a mask of 0 and 255.
std::vector<uchar> packedBits(const cv::Mat1b& mask) {
  std::vector<uchar> bits(mask.total() / 8 + 1);
  for (std::size_t i = 0; i < mask.total(); ++i) bits[i / 8] |= mask.data[i] & (1U << (i % 8));
  return bits;
}

}  // namespace

Visibility::Visibility(const nav::WorldFrame& world, const DenseSurface& surface, const PlacedFrame& frame) {
  constexpr double kMostCells = 3e6;
  constexpr int kGrown = 9;  // Cells. An outline may be wrong by half of this.
  const Eigen::Affine3d grid_from_world = gridFromWorldNear(world, surface.grid(), frame.footprint.front());
  const Vector3d camera = grid_from_world * frame.world_from_camera.position;
  Eigen::AlignedBox2d box;
  for (const Vector3d& point : frame.footprint) box.extend((grid_from_world * point).head<2>());
  // What stands before the footprint hides some of it, but a long lens is not worth the whole way to the camera.
  box.extend(camera.head<2>().cwiseMax(box.min() - box.sizes() / 2).cwiseMin(box.max() + box.sizes() / 2).eval());
  const int stride = cvCeil(std::sqrt((box.volume() + 1) / kMostCells));
  const Vector2d room = 0.04 * box.sizes() + Vector2d::Constant(2 * stride);
  const Vector2d first = ((box.min() - room) / stride).array().floor();
  size_ = {cvCeil((box.sizes().x() + 2 * room.x()) / stride), cvCeil((box.sizes().y() + 2 * room.y()) / stride)};
  cell_m_ = stride * surface.spacing();
  cells_from_world_ = Eigen::Translation3d(-first.x(), -first.y(), 0) * Eigen::Scaling(1.0 / stride) * grid_from_world;
  const Vector2d nadir = cellOf(frame.world_from_camera.position);
  const SurfaceTile seen = surface.over({{cvRound(first.x()), cvRound(first.y())}, size_}, stride);
  const cv::Mat1f drops = camera.z() - seen.heights;
  const auto hiddenBy = [&](const cv::Mat1f& things) {
    return cv::Mat1b(shadowsFrom({cvRound(nadir.x()), cvRound(nadir.y())}, things) < drops - surface.wallHeight());
  };
  const cv::Mat grown = cv::Mat::ones(kGrown, kGrown, CV_8U);
  cv::Mat1f larger;
  cv::erode(drops, larger, grown);
  std::array<cv::Mat1b, 3> masks{hiddenBy(larger), hiddenBy(drops.clone())};
  cv::dilate(masks[1], masks[1], cv::Mat::ones(2, 2, CV_8U), {0, 0});
  // What one pair alone has measured may be a false match, and must make no hole.
  constexpr float kNothing = 1e6;
  cv::morphologyEx(hiddenBy(drops.clone().setTo(kNothing, seen.support < 2)), masks[2], cv::MORPH_OPEN,
                   cv::Mat::ones(kGrown - 2, kGrown - 2, CV_8U));
  cv::dilate(masks[2], masks[2], grown);
  masks[2] &= masks[1];
  for (std::size_t i = 0; i < masks.size(); ++i) is_hidden_.at(i) = packedBits(masks.at(i));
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
