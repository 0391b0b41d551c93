#include "nav/graph/attitude_terms.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {
namespace {

Vector3d turnOf(Unknown pose) {
  return Vector3d(&pose[3]);
}

/// `by_rotation` is the residuals' Jacobian by a small rotation in the world.
LinearTerm termOnTurn(Unknown pose, const MatrixXd& by_rotation, const VectorXd& residuals) {
  MatrixXd jacobian = MatrixXd::Zero(residuals.size(), std::ssize(pose));
  jacobian.rightCols<3>() = by_rotation * leftJacobianOf(turnOf(pose));
  return LinearTerm::around({pose}, std::move(jacobian), residuals);
}

}  // namespace

LinearTerm tiltTerm(Unknown pose, const Quaterniond& reference_from_prior) {
  const Vector3d vertical = expRotation(turnOf(pose)) * reference_from_prior * Vector3d::UnitZ();
  return termOnTurn(pose, -skew(vertical).topRows<2>(), vertical.head<2>());
}

LinearTerm headingTerm(Unknown pose, const Quaterniond& reference_from_prior) {
  const Quaterniond error = expRotation(turnOf(pose)) * reference_from_prior;
  return termOnTurn(pose, Eigen::RowVector3d(error.y(), -error.x(), error.w()), VectorXd::Constant(1, 2 * error.z()));
}

}  // namespace triptych::nav
