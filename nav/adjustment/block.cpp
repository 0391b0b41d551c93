#include "nav/adjustment/block.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {

AttitudeMiss attitudeMiss(const View& view) {
  const Quaterniond turn = view.world_from_camera.rotation * view.attitude_prior.world_from_camera.conjugate();
  return {std::acos(std::clamp((turn * Vector3d::UnitZ()).z(), -1.0, 1.0)),
          wrapAngle(2 * std::atan2(turn.z(), turn.w()))};
}

double missPx(const Block& block, const TiePoint& point, const ImagePoint& seen) {
  const View& view = block.views[seen.view];
  const auto pixel =
      block.shutterOf(seen.view).project(block.cameraOf(seen.view), view.world_from_camera.inverse() * point.position);
  return pixel ? (*pixel - seen.pixel).norm() : std::numeric_limits<double>::infinity();
}

void dropOutliers(Block& block, double sigmas) {
  for (TiePoint& point : block.points) {
    if (point.is_marked) continue;
    std::erase_if(point.seen,
                  [&](const ImagePoint& seen) { return !(missPx(block, point, seen) <= sigmas * seen.sigma_px); });
  }
  std::erase_if(block.points, [](const TiePoint& point) { return point.seen.size() < (point.control ? 1U : 2U); });
}

std::vector<int> pointsPerView(const Block& block) {
  std::vector<int> counts(block.views.size());
  for (const TiePoint& point : block.points) {
    for (const ImagePoint& seen : point.seen) ++counts[seen.view];
  }
  return counts;
}

}  // namespace triptych::nav
