#include "nav/papers/homography_model.h"

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/rotation.h"

namespace triptych::nav {

// H = R + t m', with R = R2' R1 and t = R2' (p1 - p2). Pose errors (dp, e) change R by R2' [e1 - e2]x R1, and t by
// R2' (dp1 - dp2 + (p1 - p2) x e2).
MatrixXd HomographyModel::rowsAt(const Pose& reference, const Pose& frame, const Vector3d& plane) const {
  constexpr double kSlopeSigma = 0.15;
  const Matrix3d homography = homographyBetween(reference, frame, plane);
  const Matrix3d frame_from_world = frame.rotation.conjugate().toRotationMatrix();
  const Vector3d baseline = reference.position - frame.position;
  Eigen::Matrix<double, 8, 15> slopes;
  for (int axis = 0; axis < 3; ++axis) {
    const Vector3d unit = Vector3d::Unit(axis);
    const auto along = [&](const Matrix3d& in_world) {
      return fit_.chart.slope(homography, frame_from_world * in_world);
    };
    const Matrix3d turn = skew(unit) * reference.rotation.toRotationMatrix();
    slopes.col(axis) = along(baseline * unit.transpose());
    slopes.col(3 + kPosition + axis) = along(unit * plane.transpose());
    slopes.col(3 + kAttitude + axis) = along(turn);
    slopes.col(9 + kPosition + axis) = -slopes.col(3 + kPosition + axis);
    slopes.col(9 + kAttitude + axis) = along(baseline.cross(unit) * plane.transpose() - turn);
  }
  const Rows& measured = fit_.rows;
  const Eigen::Index count = measured.residual.size();
  MatrixXd rows = MatrixXd::Zero(count + 3, 16);
  rows.topRows(count) << measured.residual - measured.jacobian * fit_.chart.changeTo(homography),
      measured.jacobian * slopes;
  const Matrix3d across = skew(level_plane_.normalized()) / (kSlopeSigma * level_plane_.norm());
  rows.bottomLeftCorner<3, 4>() << -across * plane, across;
  return rows;
}

Linearisation HomographyModel::linearise(const State& state) {
  const Pose& reference = state.pose(blocks_[0]);
  const Pose& frame = state.pose(blocks_[1]);
  Vector3d plane = level_plane_;
  MatrixXd rows;
  for (int step = 0; step < 3; ++step) {
    rows = rowsAt(reference, frame, plane);
    const MatrixXd by_plane = rows.middleCols<3>(1);
    const MatrixXd taken = ldltSolve(by_plane.transpose() * by_plane, by_plane.transpose() * rows);
    plane += taken.col(0);
    rows -= by_plane * taken;
  }
  return {{blocks_, rows.rightCols<12>(), rows.col(0)}, rows.col(0).squaredNorm()};
}

}  // namespace triptych::nav
