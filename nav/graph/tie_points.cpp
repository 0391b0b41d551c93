#include "nav/graph/tie_points.h"

#include <algorithm>

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/rays.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/spread.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {

Ray rayOf(const Block& block, const ImagePoint& seen) {
  return block.posed(seen.view).ray(seen.pixel);
}

std::optional<Vector3d> intersect(const Block& block, std::span<const ImagePoint> seen, double least_angle) {
  std::vector<Ray> rays;
  rays.reserve(seen.size());
  for (const ImagePoint& point : seen) rays.push_back(rayOf(block, point));
  return rays.size() < 2 ? std::nullopt : intersectRays(rays, least_angle);
}

double rangeOf(const Block& block, const TiePoint& point) {
  return (point.position - block.views[point.seen[0].view].world_from_camera.position).norm();
}

double medianRange(const Block& block) {
  std::vector<double> ranges;
  ranges.reserve(block.points.size());
  for (const TiePoint& point : block.points) ranges.push_back(rangeOf(block, point));
  return median(std::move(ranges));
}

std::vector<TiePoint> thinned(const Block& block, std::vector<TiePoint> points, std::size_t count) {
  std::ranges::stable_sort(points, std::greater(), [](const TiePoint& point) { return point.seen.size(); });
  std::vector<std::vector<std::size_t>> indices(block.views.size());
  std::vector<std::vector<Vector2d>> pixels(block.views.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const ImagePoint& seen : points[i].seen) {
      indices[seen.view].push_back(i);
      pixels[seen.view].push_back(seen.pixel);
    }
  }
  std::vector<bool> wanted(points.size());
  for (std::size_t view = 0; view < block.views.size(); ++view) {
    const Camera& camera = block.lenses[block.views[view].lens].camera;
    for (const std::size_t i : spreadOver(pixels[view], Vector2d(camera.width, camera.height), count))
      wanted[indices[view][i]] = true;
  }
  std::vector<TiePoint> kept;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (wanted[i]) kept.push_back(std::move(points[i]));
  }
  return kept;
}

std::vector<std::optional<Plane>> groundPlanesOf(const Block& block) {
  constexpr double kFarthestShare = 3;  // Of the median range. Points beyond are too poorly ranged to shape the plane.
  std::vector<std::vector<Vector3d>> offsets(block.views.size());
  for (const TiePoint& point : block.points) {
    for (const ImagePoint& seen : point.seen)
      offsets[seen.view].emplace_back(point.position - block.views[seen.view].world_from_camera.position);
  }
  std::vector<std::optional<Plane>> planes(block.views.size());
  for (std::size_t view = 0; view < offsets.size(); ++view) {
    std::vector<Vector3d>& own = offsets[view];
    if (std::ssize(own) < kFewestPointsPerView) continue;
    std::vector<double> ranges;
    for (const Vector3d& offset : own) ranges.push_back(offset.norm());
    const double farthest = kFarthestShare * median(std::move(ranges));
    std::erase_if(own, [&](const Vector3d& offset) { return offset.norm() > farthest; });
    Vector3d mean = Vector3d::Zero();
    for (const Vector3d& offset : own) mean += offset / own.size();
    Matrix3d scatter = Matrix3d::Zero();
    for (const Vector3d& offset : own) scatter += (offset - mean) * (offset - mean).transpose();
    const Vector3d normal = symmetricEigenOf(scatter).vectors.col(0);
    planes[view] = {block.views[view].world_from_camera.position + mean, std::copysign(1, normal.dot(mean)) * normal};
  }
  return planes;
}

std::optional<double> reprojectionRms(const Block& block, std::span<const TiePoint> points) {
  double squared_px = 0;
  double count = 0;
  for (const TiePoint& point : points) {
    if (point.seen.size() < 2 || point.is_marked) continue;
    for (const ImagePoint& seen : point.seen) squared_px += square(residualPx(block, point, seen));
    count += static_cast<double>(point.seen.size());
  }
  return count > 0 ? std::optional(std::sqrt(squared_px / count)) : std::nullopt;
}

}  // namespace triptych::nav
