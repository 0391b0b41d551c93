#include "nav/graph/block_motion.h"

#include <algorithm>

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/rotation.h"

namespace triptych::nav {

Vector3d BlockMotion::moved(const Vector3d& point) const {
  return centre + error.head<3>() +
         std::exp(error[kMotionScale]) * (expRotation(error.segment<3>(3)) * (point - centre));
}

Pose BlockMotion::moved(const Pose& pose) const {
  return {(expRotation(error.segment<3>(3)) * pose.rotation).normalized(), moved(pose.position)};
}

MatrixXd BlockMotion::poseByError(const Vector3d& position) const {
  const Vector3d arm = position - centre - error.head<3>();
  MatrixXd jacobian = MatrixXd::Identity(6, kMotionSize);
  jacobian.topRightCorner<3, 4>() << -skew(arm), arm;
  return jacobian;
}

void BlockMotion::apply(Block& block, int first_view, const std::vector<bool>& group) const {
  const auto stays = [&](std::ptrdiff_t view) { return view < first_view || (!group.empty() && !group[view]); };
  for (auto view = block.views.begin() + first_view; view != block.views.end(); ++view) {
    if (stays(view - block.views.begin())) continue;
    view->world_from_camera = moved(view->world_from_camera);
    if (!view->position_prior.is_measured) view->position_prior.position = moved(view->position_prior.position);
    if (view->height_prior) view->height_prior->height_m *= std::exp(error[kMotionScale]);
  }
  for (TiePoint& point : block.points) {
    if (stays(firstViewOf(point))) continue;
    point.position = moved(point.position);
    point.guessed_range *= std::exp(error[kMotionScale]);
  }
}

int firstViewOf(const TiePoint& point) {
  return std::ranges::min(point.seen, {}, &ImagePoint::view).view;
}

BlockUncertainty uncertaintyFromTelemetry(const Block& block, const Vector3d& shared_sigma, double scale_sigma) {
  constexpr double kMostAveraged = 16;  // Tilt errors are correlated, so averaging more views gains nothing.
  constexpr double kUnplaced = 100;     // m
  std::vector<PositionPrior> measured;
  Vector3d sum = Vector3d::Zero();
  double tilt_sigma = kPi;
  double heading_sigma = kPi;
  for (const View& view : block.views) {
    tilt_sigma = std::min(tilt_sigma, view.attitude_prior.sigma_tilt);
    heading_sigma = std::min(heading_sigma, view.attitude_prior.sigma_heading);
    if (!view.position_prior.is_measured) continue;
    measured.push_back(view.position_prior);
    sum += view.position_prior.position;
  }
  tilt_sigma /= std::sqrt(std::min(static_cast<double>(block.views.size()), kMostAveraged));
  const BlockMotion still{measured.empty() ? block.views.front().world_from_camera.position : sum / measured.size()};
  VectorXd sigmas(kMotionSize);
  sigmas << kUnplaced, kUnplaced, kUnplaced, tilt_sigma, tilt_sigma, heading_sigma, scale_sigma;
  MatrixXd information = sigmas.cwiseAbs2().cwiseInverse().asDiagonal();
  for (const PositionPrior& prior : measured) {
    const MatrixXd rows = Vector3d(prior.sigma_h, prior.sigma_h, prior.sigma_v).cwiseInverse().asDiagonal() *
                          still.poseByError(prior.position).topRows(3);
    information += rows.transpose() * rows;
  }
  BlockUncertainty uncertainty{still.centre, ldltSolve(information, MatrixXd::Identity(kMotionSize, kMotionSize))};
  uncertainty.covariance.diagonal().head<3>() += shared_sigma.cwiseAbs2();
  return uncertainty;
}

}  // namespace triptych::nav
