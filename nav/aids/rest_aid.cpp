#include "nav/aids/rest_aid.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {

Rows restRows(const WorldFrame& world, const InertialState& state, const RestSpell& spell) {
  constexpr double kSwaySigma = 0.02;  // m/s
  // This floor keeps a heading that is still tens of degrees off from being read linearly out of the Earth's turn.
  constexpr double kLeastRateSigma = 1e-4;
  const double rate_sigma = std::max(spell.rate_sigma, kLeastRateSigma);
  const Matrix3d body_from_world = state.world_from_body.rotation.conjugate().toRotationMatrix();

  Rows rows{{BlockId::inertial()}, MatrixXd::Zero(6, kInertialSize), VectorXd(6)};
  rows.jacobian.block<3, 3>(0, kVelocity) = Matrix3d::Identity() / kSwaySigma;
  rows.residual.head<3>() = -state.velocity / kSwaySigma;
  rows.jacobian.block<3, 3>(3, kGyroBias) = Matrix3d::Identity() / rate_sigma;
  rows.jacobian.block<3, 3>(3, kAttitude) = body_from_world * skew(world.earthRate()) / rate_sigma;
  rows.residual.tail<3>() = (spell.mean.rate - state.gyro_bias - body_from_world * world.earthRate()) / rate_sigma;
  return rows;
}

}  // namespace triptych::nav
