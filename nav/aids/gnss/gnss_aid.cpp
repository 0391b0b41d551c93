#include "nav/aids/gnss/gnss_aid.h"

#include <fmt/format.h>

#include "nav/aids/gnss/gnss_factors.h"
#include "nav/filter/sensor_aid.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"
#include "nav/sensors/gnss_errors.h"

namespace triptych::nav {
namespace {

/// Applies fixes that pass a chi-square gate. When fixes disagree with the filter for seconds on end, the filter is the
/// likelier to be wrong, so the aid inflates its covariance and lets them back in.
class GnssAid : public SeriesAid<GnssFix> {
 public:
  GnssAid(const std::vector<GnssFix>& fixes, double gate_sigmas)
      : SeriesAid(fixes), errors_(GnssErrors::of(fixes)), gate_sigmas_(gate_sigmas) {}

  [[nodiscard]] std::vector<double> recoveries() const override { return recoveries_; }

 private:
  UpdateRecord apply(Filter& filter, const GnssFix& fix, const Vector3d& rate) override;

  /// Brings the lasting error up to the fix, and returns the rows on it and on the inertial state.
  Rows rowsOf(Filter& filter, const GnssFix& fix, const Vector3d& rate);

  static constexpr BlockId kLasting = errorsOf(Aid::kGnss);  ///< North, east and down, in its own sigmas.

  GnssErrors errors_;
  std::optional<double> last_t_;
  double gate_sigmas_;
  int refused_in_a_row_ = 0;
  double first_refusal_t_ = 0;
  std::vector<double> recoveries_;
};

Rows GnssAid::rowsOf(Filter& filter, const GnssFix& fix, const Vector3d& rate) {
  Rows rows = gnssRows(filter.world(), filter.state().inertial, rate, fix);
  if (!errors_.lasts()) return rows;
  last_t_ ? filter.decayShift(kLasting, GnssErrors::keptOver(fix.t - *last_t_))
          : filter.addShift(kLasting.index, Vector3d::Ones());
  last_t_ = fix.t;
  rows.blocks.push_back(kLasting);
  rows.jacobian.conservativeResizeLike(MatrixXd::Zero(rows.residual.size(), kInertialSize + 3));
  rows.jacobian.topRightCorner<3, 3>().diagonal().setConstant(errors_.lasting);
  rows.residual.head<3>() -= errors_.lasting * filter.state().shifts.at(kLasting.index);
  rows.jacobian.topRows<3>() /= errors_.white;
  rows.residual.head<3>() /= errors_.white;
  return rows;
}

UpdateRecord GnssAid::apply(Filter& filter, const GnssFix& fix, const Vector3d& rate) {
  constexpr double kPatienceSeconds = 5;
  constexpr int kPatienceFixes = 3;
  const Rows rows = rowsOf(filter, fix, rate);
  const double residual_m =
      (filter.world().toWorld(fix.position) - filter.state().inertial.world_from_body * fix.lever_arm).norm();
  const double gate = chiSquareBound(static_cast<int>(rows.residual.size()), gate_sigmas_);
  double chi_square = filter.chiSquare(rows);
  // The lasting error steps when the satellites in use change. Within the stated sigma, that is no fault.
  if (chi_square > gate && errors_.lasts() && refused_in_a_row_ == 0) {
    Filter stepped = filter;
    stepped.inflatePositions({kLasting}, Vector3d::Ones());
    if (stepped.chiSquare(rows) <= gate) {
      filter = std::move(stepped);
      chi_square = filter.chiSquare(rows);
    }
  }
  UpdateRecord record{
      .t = fix.t, .kind = Aid::kGnss, .innovation_m = residual_m, .chi_square = chi_square, .gate = gate};

  if (chi_square > gate) {
    if (refused_in_a_row_++ == 0) first_refusal_t_ = fix.t;
    const double refused_for = fix.t - first_refusal_t_;
    if (refused_in_a_row_ <= kPatienceFixes || refused_for < kPatienceSeconds) {
      record.reason = fmt::format("the fix is {:.1f} m from the prediction, beyond the gate", residual_m);
      return record;
    }
    InertialVector variance = InertialVector::Zero();
    variance.segment<3>(kPosition).setConstant(square(residual_m));
    variance.segment<3>(kVelocity).setConstant(square(residual_m / refused_for));
    filter.inflate(variance);
    recoveries_.push_back(fix.t);
  }
  refused_in_a_row_ = 0;
  filter.updateAbsolute(rows);
  record.accepted = true;
  return record;
}

}  // namespace

const SensorModule kGnssModule{
    dropFrom<&Readings::fixes>,
    [](const Readings& readings, const SensorOptions& options) -> std::unique_ptr<SensorAid> {
      return std::make_unique<GnssAid>(readings.fixes, options.gnss_gate_sigmas);
    },
    [](const Readings& readings, std::size_t chain) -> std::unique_ptr<AidFactors> {
      return std::make_unique<GnssFactors>(readings.fixes, chain);
    }};

// The antenna lies at p + R l and moves at v + R (w x l). An attitude error e turns each of those offsets d by e x d.
Rows gnssRows(const WorldFrame& world, const InertialState& state, const Vector3d& rate, const GnssFix& fix) {
  const Vector3d measured = world.toWorld(fix.position);
  const Matrix3d ned_from_world = world.worldFromNed(measured).conjugate().toRotationMatrix();
  const Matrix3d world_from_body = state.world_from_body.rotation.toRotationMatrix();
  const int count = fix.velocity_ned ? 6 : 3;
  Rows rows{{BlockId::inertial()}, MatrixXd::Zero(count, kInertialSize), VectorXd(count)};

  const Matrix3d whitening = fix.sigmas().cwiseInverse().asDiagonal() * ned_from_world;
  const Vector3d offset = world_from_body * fix.lever_arm;
  rows.jacobian.block<3, 3>(0, kPosition) = whitening;
  rows.jacobian.block<3, 3>(0, kAttitude) = -whitening * skew(offset);
  rows.residual.head<3>() = whitening * (measured - state.world_from_body.position - offset);
  if (!fix.velocity_ned) return rows;

  const Matrix3d weighted = ned_from_world / fix.sigma_velocity;
  const Vector3d swing = world_from_body * rate.cross(fix.lever_arm);
  rows.jacobian.block<3, 3>(3, kVelocity) = weighted;
  rows.jacobian.block<3, 3>(3, kAttitude) = -weighted * skew(swing);
  rows.jacobian.block<3, 3>(3, kGyroBias) = weighted * world_from_body * skew(fix.lever_arm);
  rows.residual.tail<3>() = *fix.velocity_ned / fix.sigma_velocity - weighted * (state.velocity + swing);
  return rows;
}

}  // namespace triptych::nav
