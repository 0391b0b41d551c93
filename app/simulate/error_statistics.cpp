#include "app/simulate/error_statistics.h"

#include "nav/filter/rows.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {

void ErrorStatistics::add(const nav::TrajectoryPoint& estimate, const nav::TrajectoryPoint& truth) {
  const Vector3d position = -nav::WorldFrame(estimate.position).toWorld(truth.position);
  StateVector error;
  error << position, estimate.velocity - truth.velocity,
      (estimate.attitude - truth.attitude).unaryExpr(&nav::wrapAngle), estimate.gyro_bias - truth.gyro_bias,
      estimate.accel_bias - truth.accel_bias;
  StateVector sigma;
  sigma << estimate.positionSigma(), estimate.velocity_sigma, estimate.attitude_sigma, estimate.gyro_bias_sigma,
      estimate.accel_bias_sigma;
  for (int i = 0; i < error.size(); ++i) {
    error[i] /= kStateGroups[i / 3].unit_in_si;
    sigma[i] /= kStateGroups[i / 3].unit_in_si;
  }
  ++runs_;
  sum_ += error;
  worst_ = worst_.cwiseMax(position.cwiseAbs());
  squares_ += error.cwiseAbs2();
  variances_ += sigma.cwiseAbs2();
  nees_ += nav::squaredMahalanobis(position, estimate.position_covariance) / 3;
}

ErrorStatistics& ErrorStatistics::operator+=(const ErrorStatistics& other) {
  runs_ += other.runs_;
  sum_ += other.sum_;
  worst_ = worst_.cwiseMax(other.worst_);
  squares_ += other.squares_;
  variances_ += other.variances_;
  nees_ += other.nees_;
  return *this;
}

std::pair<double, double> neesBounds(int runs) {
  constexpr double kSigmas = 1.96;
  const int freedoms = 3 * runs;
  return {nav::chiSquareBound(freedoms, -kSigmas) / freedoms, nav::chiSquareBound(freedoms, kSigmas) / freedoms};
}

}  // namespace triptych::app
