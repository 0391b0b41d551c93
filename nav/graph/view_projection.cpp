#include "nav/graph/view_projection.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {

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

ViewProjection::ViewProjection(const View& view, const Camera& prior, const ViewUnknowns& unknowns)
    : camera_(cameraOf(LensVector(unknowns.lens.data()), prior)),
      position_(unknowns.pose.data()),
      motion_(view.motion),
      shutter_(view.motion.scaled(unknowns.lens.back())) {
  const Vector3d turn(&unknowns.pose[3]);
  from_world_ = (expRotation(turn) * view.world_from_camera.rotation).conjugate().toRotationMatrix();
  rotation_by_turn_ = leftJacobianOf(turn);
  if (!unknowns.readout_turn.empty()) {
    shutter_.turn += Vector3d(unknowns.readout_turn.data());
    shutter_.bend = Vector3d(&unknowns.readout_turn[3]);
  }
  is_rolling_ = !shutter_.isGlobal();
}

Vector2d ViewProjection::pixelOf(const Vector3d& point) const {
  const Vector3d at_middle = from_world_ * (point - position_);
  return camera_.pixelOf(
      (is_rolling_ ? shutter_.movedAt(shutter_.phaseOfPoint(camera_, at_middle), at_middle) : at_middle).hnormalized());
}

LinearPixel ViewProjection::linearise(const Vector3d& point, bool with_camera) const {
  const Vector3d offset = point - position_;
  const Vector3d at_middle = from_world_ * offset;
  // Uses the projected row's phase: with the measured row's, the readout time would fit the measurement noise.
  const double phase = is_rolling_ || with_camera ? shutter_.phaseOfPoint(camera_, at_middle) : 0;
  const Vector3d moved = is_rolling_ ? shutter_.movedAt(phase, at_middle) : at_middle;
  const Vector2d plane = moved.hnormalized();
  const Vector2d distorted = camera_.lensModel().distort(camera_.distortion, plane);
  const Vector2d focals(camera_.fx, camera_.fy);
  LinearPixel linear;
  linear.pixel = focals.cwiseProduct(distorted) + Vector2d(camera_.cx, camera_.cy);

  const Matrix2d by_plane = camera_.pixelJacobian(plane) / moved.z();
  Eigen::Matrix<double, 2, 3> by_moved;
  by_moved.leftCols<2>() = by_plane;
  by_moved.col(2) = -by_plane * plane;
  Matrix2d settled = Matrix2d::Identity();
  if (is_rolling_) {
    // A pixel that moves to another row is exposed at another time, which moves it further.
    const Vector2d by_row = by_moved * shutter_.driftAt(phase, at_middle) / camera_.height;
    settled.col(1) += by_row / (1 - by_row.y());
    by_moved = settled * by_moved;
    linear.by_point = by_moved * (Matrix3d::Identity() - skew(shutter_.turnAt(phase))) * from_world_;
  } else {
    linear.by_point = by_moved * from_world_;
  }
  linear.by_pose.leftCols<3>() = -linear.by_point;
  linear.by_pose.rightCols<3>() = linear.by_point * skew(offset) * rotation_by_turn_;
  if (!with_camera) return linear;

  linear.by_readout_turn.leftCols<3>() = phase * by_moved * skew(at_middle);
  linear.by_readout_turn.rightCols<3>() = phase * linear.by_readout_turn.leftCols<3>();
  linear.by_lens.col(0) = settled * focals.cwiseProduct(distorted) / camera_.fx;
  linear.by_lens.middleCols<2>(1) = settled;
  linear.by_lens.middleCols<4>(3) = settled * focals.asDiagonal() * camera_.lensModel().byCoefficients(plane);
  linear.by_lens.col(7) = phase * by_moved * motion_.driftAt(0, at_middle);
  return linear;
}

}  // namespace triptych::nav
