#include "nav/inertial/imu.h"

#include "nav/geometry/statistics.h"

namespace triptych::nav {

ImuSample interpolate(const ImuSample& before, const ImuSample& after, double t) {
  const double share = (t - before.t) / (after.t - before.t);
  return {t, before.rate + share * (after.rate - before.rate), before.force + share * (after.force - before.force)};
}

ImuSample meanSample(std::span<const ImuSample> samples, double from, double to) {
  const auto first = std::ranges::lower_bound(samples, from, {}, &ImuSample::t);
  const auto last = std::ranges::lower_bound(samples, to, {}, &ImuSample::t);
  if (first >= last) return first == samples.end() ? samples.back() : *first;
  ImuSample mean{.t = (from + to) / 2};
  const double weight = 1.0 / static_cast<double>(last - first);
  for (const ImuSample& sample : std::span(first, last)) {
    mean.rate += weight * sample.rate;
    mean.force += weight * sample.force;
  }
  return mean;
}

double samplePeriod(std::span<const ImuSample> samples) {
  std::vector<double> intervals;
  for (std::size_t i = 1; i < samples.size(); ++i) intervals.push_back(samples[i].t - samples[i - 1].t);
  return median(std::move(intervals));
}

double scaleErrorVariance(const ImuModel& imu, const Vector3d& from_start) {
  constexpr double kUsualShare = 0.015;  // The data sheets of MEMS accelerometers allow 1 to 3%.
  const bool is_declared = imu.scale_error > 0 && !imu.is_wander_assumed;
  return square(is_declared ? imu.scale_error : kUsualShare) * from_start.squaredNorm();
}

ImuModel acrossGap(ImuModel imu, double gap) {
  constexpr double kRateChange = 0.03;  // rad/s for each second of gap
  constexpr double kForceChange = 0.3;  // m/s^2 for each second of gap
  imu.gyro_noise = std::hypot(imu.gyro_noise, kRateChange * std::min(gap, 3.0) * std::sqrt(gap));
  imu.accel_noise = std::hypot(imu.accel_noise, kForceChange * std::min(gap, 3.0) * std::sqrt(gap));
  return imu;
}

}  // namespace triptych::nav
