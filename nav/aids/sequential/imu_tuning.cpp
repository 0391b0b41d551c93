#include "nav/aids/sequential/imu_tuning.h"

namespace triptych::nav {
namespace {

/// `chi_square` has three degrees of freedom. The steps are biased down, so chance does not inflate a correct noise.
double tuned(double scale, double chi_square) {
  constexpr double kMostScale = 50;
  return std::clamp(scale * std::exp(std::clamp(0.1 * (chi_square / 3 - 1.3), -0.03, 0.7)), 1.0, kMostScale);
}

}  // namespace

ImuNoiseScale tunedNoise(const Filter& before, const Filter& after) {
  const auto newest = before.state().poses.rbegin();
  const int first = std::next(newest)->first;
  const int second = newest->first;
  const auto correctionOf = [&](int frame) {
    return errorOf(before.state().poses.at(frame), after.state().poses.at(frame));
  };
  const Vector6d correction =
      correctionOf(second) - carriedError(std::next(newest)->second, newest->second) * correctionOf(first);
  // A correction's covariance is the prior's minus the posterior's. Subtracting slightly less keeps it invertible in
  // directions that the images hardly observe.
  constexpr double kKeptShare = 0.95;
  const Matrix6d covariance =
      before.relativeCovariance(first, second) - kKeptShare * after.relativeCovariance(first, second);
  const double turn =
      squaredMahalanobis(correction.segment<3>(kAttitude), covariance.block<3, 3>(kAttitude, kAttitude));
  const double whole = squaredMahalanobis(correction, covariance);
  if (!(turn >= 0 && whole >= turn)) return before.noiseScale();
  return {tuned(before.noiseScale().gyro, turn), tuned(before.noiseScale().accel, whole - turn)};
}

}  // namespace triptych::nav
