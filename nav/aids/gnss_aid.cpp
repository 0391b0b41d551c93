#include "nav/aids/gnss_aid.h"

#include <fmt/core.h>

#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

constexpr double kPatienceSeconds = 5;
constexpr int kPatienceFixes = 3;

}  // namespace

Rows gnssRows(const WorldFrame& world, const InertialState& state, const GnssFix& fix) {
  const Vector3d measured = world.toWorld(fix.position);
  const Matrix3d ned_from_world = world.worldFromNed(measured).conjugate().toRotationMatrix();
  const int count = fix.velocity_ned ? 6 : 3;
  Rows rows{{BlockId::inertial()}, MatrixXd::Zero(count, kInertialSize), VectorXd(count)};
  const Matrix3d whitening =
      Vector3d(fix.sigma_h_m, fix.sigma_h_m, fix.sigma_v_m).cwiseInverse().asDiagonal() * ned_from_world;
  rows.jacobian.block<3, 3>(0, kPosition) = whitening;
  rows.residual.head<3>() = whitening * (measured - state.world_from_body.position);
  if (fix.velocity_ned) {
    rows.jacobian.block<3, 3>(3, kVelocity) = ned_from_world / fix.sigma_velocity;
    rows.residual.tail<3>() = (*fix.velocity_ned - ned_from_world * state.velocity) / fix.sigma_velocity;
  }
  return rows;
}

UpdateRecord GnssAid::update(Filter& filter, const GnssFix& fix) {
  const Rows rows = gnssRows(filter.world(), filter.state().inertial, fix);
  const double miss_m =
      (filter.world().toWorld(fix.position) - filter.state().inertial.world_from_body.position).norm();
  const double chi_square = filter.chiSquare(rows);
  const double gate = chiSquareBound(static_cast<int>(rows.residual.size()), gate_sigmas_);
  UpdateRecord record{
      .t = fix.t, .kind = UpdateKind::kGnss, .innovation_m = miss_m, .chi_square = chi_square, .gate = gate};

  if (chi_square > gate) {
    if (refused_in_a_row_++ == 0) first_refusal_t_ = fix.t;
    const double refused_for = fix.t - first_refusal_t_;
    if (refused_in_a_row_ <= kPatienceFixes || refused_for < kPatienceSeconds) {
      record.reason = fmt::format("the fix is {:.1f} m from the prediction, beyond the gate", miss_m);
      return record;
    }
    InertialVector variance = InertialVector::Zero();
    variance.segment<3>(kPosition).setConstant(square(miss_m));
    variance.segment<3>(kVelocity).setConstant(square(miss_m / refused_for));
    filter.widen(variance);
    recoveries_.push_back(fix.t);
  }
  refused_in_a_row_ = 0;
  filter.updateAbsolute(rows);
  record.accepted = true;
  return record;
}

}  // namespace triptych::nav
