#include "nav/graph/block.h"

#include "nav/geometry/rotation.h"
#include "nav/sensors/narrow_view.h"

namespace triptych::nav {

int Block::addFoundShift(const Vector3d& sigma, const Vector3d& value) {
  constexpr double kBeyondSigmas = 4;
  const bool is_beyond = (value.cwiseAbs().array() > kBeyondSigmas * sigma.array()).any();
  return addShift(is_beyond ? sigma.cwiseMax(value.norm()) : sigma, value);
}

Vector3d Block::shiftedPrior(int view) const {
  Vector3d position = views[view].position_prior.position;
  for (const std::optional<int> shift : {telemetry_shift, views[view].shift, views[view].wander}) {
    if (shift) position += shifts[*shift].value;
  }
  return position;
}

Quaterniond Block::turnedPrior(int view) const {
  const View& own = views[view];
  return expRotation(own.attitude_wander ? shifts[*own.attitude_wander].value : Vector3d::Zero()) *
         own.attitude_prior.world_from_camera;
}

bool Block::isNarrow(const View& view) const {
  return isNarrowView(lenses[view.lens].camera) && view.attitude_prior.sigma_tilt < kGuessedTiltSigma;
}

AttitudeResidual attitudeResidual(const View& view) {
  const Quaterniond turn = view.world_from_camera.rotation * view.attitude_prior.world_from_camera.conjugate();
  return {std::acos(std::clamp((turn * Vector3d::UnitZ()).z(), -1.0, 1.0)),
          wrapAngle(2 * std::atan2(turn.z(), turn.w()))};
}

double residualPx(const Block& block, const TiePoint& point, const ImagePoint& seen) {
  const auto pixel = block.posed(seen.view).project(point.position);
  return pixel ? (*pixel - seen.pixel).norm() : std::numeric_limits<double>::infinity();
}

void dropOutliers(Block& block, double sigmas) {
  const auto dropWhere = [&](const auto& is_dropped) {
    std::size_t dropped = 0;
    for (TiePoint& point : block.points) {
      if (!point.is_marked)
        dropped += std::erase_if(point.seen, [&](const ImagePoint& seen) { return is_dropped(point, seen); });
    }
    std::erase_if(block.points, [](const TiePoint& point) { return point.seen.size() < (point.control ? 1U : 2U); });
    return dropped > 0;
  };
  dropWhere([&](const TiePoint& point, const ImagePoint& seen) {
    return !(residualPx(block, point, seen) <= sigmas * seen.sigma_px);
  });
  std::vector<int> counts;
  const auto isOfWeakView = [&](const TiePoint& point, const ImagePoint& seen) {
    return block.views[seen.view].has_telemetry && counts[seen.view] < kFewestPointsPerView &&
           (!point.control || point.control->is_terrain);
  };
  do counts = pointsPerView(block);
  while (dropWhere(isOfWeakView));
}

std::vector<double> rmsPerView(const Block& block) {
  std::vector<double> residuals(block.views.size());
  const std::vector<int> counts = pointsPerView(block);
  for (const TiePoint& point : block.points) {
    for (const ImagePoint& seen : point.seen)
      residuals[seen.view] += square(residualPx(block, point, seen)) / counts[seen.view];
  }
  for (double& residual : residuals) residual = std::sqrt(residual);
  return residuals;
}

std::vector<int> pointsPerView(const Block& block) {
  std::vector<int> counts(block.views.size());
  for (const TiePoint& point : block.points) {
    for (const ImagePoint& seen : point.seen) ++counts[seen.view];
  }
  return counts;
}

}  // namespace triptych::nav
