#include "nav/graph/reprojection_cost.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {
namespace {

template <int Columns>
using Jacobian = Eigen::Map<Eigen::Matrix<double, 2, Columns, Eigen::RowMajor>>;

/// The left Jacobian of SO(3): the rotation in the world frame caused by a small change of a rotation vector.
Matrix3d turnByVector(const Vector3d& vector) {
  const double angle = std::max(vector.norm(), 1e-4);
  const Matrix3d cross = skew(vector);
  return Matrix3d::Identity() + (1 - std::cos(angle)) / square(angle) * cross +
         (angle - std::sin(angle)) / (angle * square(angle)) * cross * cross;
}

}  // namespace

LensVector lensVectorOf(const Camera& camera, double readout_s) {
  const auto& k = camera.distortion;
  return LensVector{camera.fx, camera.cx, camera.cy, k[0], k[1], k[2], k[3], readout_s};
}

Camera cameraOf(const LensVector& lens, const Camera& prior) {
  return {prior.width,
          prior.height,
          lens[0],
          prior.fy * (lens[0] / prior.fx),
          lens[1],
          lens[2],
          {lens[3], lens[4], lens[5], lens[6], prior.distortion[4]},
          prior.model};
}

ReprojectionCost::ReprojectionCost(const View& view, const Camera& prior, const Vector2d& pixel, double sigma_px,
                                   bool fits_turn)
    : view_(view), prior_(prior), pixel_(pixel), weight_(1 / sigma_px), fits_turn_(fits_turn) {
  set_num_residuals(2);
  *mutable_parameter_block_sizes() = {kPoseSize, kLensSize, 3};
  if (fits_turn) mutable_parameter_block_sizes()->push_back(view.readout_turn.size());
}

bool ReprojectionCost::Evaluate(const double* const* blocks, double* residual, double** jacobians) const {
  const Vector6d pose(blocks[0]);
  const LensVector lens(blocks[1]);
  const Camera camera = cameraOf(lens, prior_);
  const Matrix3d from_world =
      (expRotation(pose.tail<3>()) * view_.world_from_camera.rotation).conjugate().toRotationMatrix();
  const Vector3d offset = Vector3d(blocks[2]) - pose.head<3>();
  const Vector3d at_middle = from_world * offset;
  Shutter shutter = view_.motion.scaled(lens[7]);
  if (fits_turn_) {
    shutter.turn += Vector3d(blocks[3]);
    shutter.bend = Vector3d(blocks[3] + 3);
  }
  // Uses the projected row's phase: with the measured row's, the readout time would fit the measurement noise.
  const double phase = shutter.phaseOfPoint(camera, at_middle);
  const Vector3d point = shutter.movedAt(phase, at_middle);
  const Vector2d plane = point.hnormalized();
  const Vector2d distorted = camera.lensModel().distort(camera.distortion, plane);
  residual[0] = weight_ * (camera.fx * distorted.x() + camera.cx - pixel_.x());
  residual[1] = weight_ * (camera.fy * distorted.y() + camera.cy - pixel_.y());
  if (jacobians == nullptr) return true;

  Eigen::Matrix<double, 2, 3> by_point;
  by_point << Matrix2d::Identity(), -plane;
  by_point = camera.pixelJacobian(plane) * by_point / point.z();
  // Rolling shutter: a pixel that moves to another row is exposed at another time, which moves it further.
  const Vector2d by_row = by_point * shutter.driftAt(phase, at_middle) / camera.height;
  Matrix2d settled = weight_ * Matrix2d::Identity();
  settled.col(1) += weight_ * by_row / (1 - by_row.y());
  by_point = settled * by_point;
  const Eigen::Matrix<double, 2, 3> by_offset =
      by_point * (Matrix3d::Identity() - skew(shutter.turnAt(phase))) * from_world;
  if (jacobians[0] != nullptr)
    Jacobian<kPoseSize>{jacobians[0]} << -by_offset, by_offset * skew(offset) * turnByVector(pose.tail<3>());
  if (jacobians[2] != nullptr) Jacobian<3>{jacobians[2]} = by_offset;
  if (fits_turn_ && jacobians[3] != nullptr) {
    const Eigen::Matrix<double, 2, 3> by_turn = phase * by_point * skew(at_middle);
    Jacobian<6>{jacobians[3]} << by_turn, phase * by_turn;
  }
  if (jacobians[1] == nullptr) return true;

  Jacobian<kLensSize>{jacobians[1]} << settled * Vector2d(distorted.x(), distorted.y() * prior_.fy / prior_.fx),
      settled, settled * Vector2d(camera.fx, camera.fy).asDiagonal() * camera.lensModel().byCoefficients(plane),
      phase * by_point * view_.motion.driftAt(0, at_middle);
  return true;
}

}  // namespace triptych::nav
