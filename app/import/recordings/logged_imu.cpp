#include "app/import/recordings/logged_imu.h"

#include <fmt/core.h>

#include "app/formats/clocks.h"
#include "app/import/tables/imu_checks.h"
#include "nav/aids/gnss/fix_delay.h"
#include "nav/geometry/statistics.h"
#include "nav/job/input_error.h"
#include "nav/sensors/gnss_errors.h"

namespace triptych::app {
namespace {

Vector3d nearestAxis(const Vector3d& direction) {
  Eigen::Index axis = 0;
  direction.cwiseAbs().maxCoeff(&axis);
  return Vector3d::Unit(axis) * std::copysign(1, direction[axis]);
}

std::string nameOfAxis(const Vector3d& axis) {
  return fmt::format("{}{}", axis.sum() < 0 ? "-" : "", axis.x() != 0 ? 'x' : axis.y() != 0 ? 'y' : 'z');
}

/// Estimates a white noise density from each sample's distance from the mean of its neighbours. The upper quartile is
/// used, so as to include the vibration of running motors.
double noiseDensity(std::span<const nav::ImuSample> samples, Vector3d nav::ImuSample::*sensor) {
  constexpr double kUpperQuartile = 2.48;  // Of that distance, for noise of sigma 1 on each of three axes.
  std::vector<double> strays{0};
  for (std::size_t i = 2; i < samples.size(); ++i)
    strays.push_back((samples[i - 1].*sensor - (samples[i - 2].*sensor + samples[i].*sensor) / 2).norm());
  return nav::quantile(std::move(strays), 0.75) / kUpperQuartile * std::sqrt(nav::samplePeriod(samples));
}

void delayFixes(double delay, Flight& flight) {
  for (nav::GnssFix& fix : flight.fixes) fix.t -= delay;
}

void settleTimeScale(Flight& flight) {
  const double leap = leapSecondsAt(flight.fixes[0].t);
  if (leap == 0) return;
  const std::optional<double> delay = nav::findFixDelay(flight.imu_samples, flight.fixes, std::array{0.0, -leap});
  if (!delay)
    return flight.findings.warn("imu-clock-unknown",
                                phrase("The motion does not show whether the IMU keeps UTC or GPS time, which is {} s "
                                       "ahead. UTC is taken; if that is wrong, declare time_scale in a flight.yaml.",
                                       leap));
  delayFixes(*delay, flight);
  flight.utc_at_zero = *delay;
  flight.findings.assume("imu-clock-found",
                         phrase("The motion shows that the IMU keeps {}. The fixes are put on its clock.",
                                *delay == 0 ? "UTC" : "GPS time"));
}

std::span<const nav::ImuSample> chooseStretch(std::span<const nav::ImuSample> samples, const fs::path& file,
                                              std::optional<int> wanted, Flight& flight) {
  constexpr double kLongestGap = 10;  // s
  std::vector<std::span<const nav::ImuSample>> stretches;
  std::vector<std::string> offers;
  for (std::size_t from = 0, i = 1; i <= samples.size(); ++i) {
    if (i < samples.size() && samples[i].t - samples[i - 1].t <= kLongestGap) continue;
    stretches.push_back(samples.subspan(from, i - from));
    offers.push_back(fmt::format("{} from {:.1f} to {:.1f} s", stretches.size(), samples[from].t, samples[i - 1].t));
    from = i;
  }
  if (wanted > std::ssize(stretches))
    throw InputError("out-of-range", "--stretch", phrase("the log has no stretch {}", *wanted),
                     phrase("Give one of {}", listOf(offers, 100)));
  const auto merit = [&](std::span<const nav::ImuSample> stretch) {
    return std::pair(std::ranges::count_if(flight.frames,
                                           [&](const Frame& frame) {
                                             return frame.t >= stretch.front().t && frame.t <= stretch.back().t;
                                           }),
                     stretch.size());
  };
  const std::ptrdiff_t chosen =
      wanted ? *wanted - 1 : std::ranges::max_element(stretches, {}, merit) - stretches.begin();
  if (stretches.size() > 1) {
    const Phrase words = phrase(
        "the IMU's samples break off for over {} s, into stretches {}. Stretch {} is used. Choose another with "
        "--stretch.",
        kLongestGap, listOf(offers, 100), chosen + 1);
    wanted ? flight.findings.assume("imu-breaks-off", file.string(), words)
           : flight.findings.warn("imu-breaks-off", file.string(), words);
  }
  return stretches[chosen];
}

}  // namespace

Quaterniond bodyFromImu(std::span<const nav::ImuSample> samples, const std::optional<Quaterniond>& imu_from_camera,
                        Findings& findings) {
  Vector3d force(0, 0, -1e-9);
  for (const nav::ImuSample& sample : samples) force += sample.force;
  const Vector3d down = nearestAxis(-force);
  // For a camera that looks down, the top of the image is forward.
  const Vector3d ahead = imu_from_camera ? *imu_from_camera * Vector3d(0, -0.3, 1) : Vector3d(1, 0, 0.1);
  const Vector3d forward = nearestAxis(ahead - down * down.dot(ahead) + 1e-9 * down.unitOrthogonal());
  findings.assume("imu-axes-found",
                  phrase("The body's down is the IMU's {}, which is nearest to gravity, and its forward is {}.",
                         nameOfAxis(down), nameOfAxis(forward)));
  return Quaterniond((Matrix3d() << forward, down.cross(forward), down).finished()).conjugate();
}

nav::ImuModel defaultImuModel(std::span<const nav::ImuSample> samples, Findings& findings) {
  // The noise floors cover scale factor and misalignment errors, for which the filter has no states.
  nav::ImuModel imu{0.01, 0.2, 1e-3, 0.02, 1e-4, 3e-3};
  constexpr double kScaleError = 0.005;  // Gyro scale factor error, for turns that last about a second.
  std::vector<double> rates;
  for (const nav::ImuSample& sample : samples) rates.push_back(sample.rate.norm());
  imu.gyro_noise = std::hypot(imu.gyro_noise, kScaleError * nav::quantile(std::move(rates), 0.75),
                              noiseDensity(samples, &nav::ImuSample::rate));
  imu.accel_noise = std::hypot(imu.accel_noise, noiseDensity(samples, &nav::ImuSample::force));
  findings.assume("imu-errors-assumed",
                  phrase("The IMU's errors are not stated. They are taken as a MEMS unit's, with noise of {:.2g}°/√h "
                         "and {:.0f} µg/√Hz.",
                         imu.gyro_noise / nav::kDegreePerRootHour, imu.accel_noise / nav::kMicroG));
  return imu;
}

void takeLoggedImu(std::vector<nav::ImuSample> samples, const fs::path& file,
                   const std::optional<nav::ImuModel>& declared, std::optional<int> wanted, Flight& flight) {
  Log<nav::ImuSample> log{.file = file, .counts = "sample"};
  for (const nav::ImuSample& sample : chooseStretch(samples, file, wanted, flight))
    log.add(sample, log.records.size() + 1);
  samples = {};
  flight.imu_samples = checkedImu(std::move(log), flight.findings);
  flight.imu = declared ? *declared : defaultImuModel(flight.imu_samples, flight.findings);
}

void fitFixesToImu(bool imu_may_keep_gps_time, Flight& flight) {
  constexpr double kAntennaOffset = 0.1;  // m, added to the sigma when the antenna's lever arm is unknown.
  constexpr double kDelayStep = 0.02;     // s
  if (flight.fixes.size() < 2) return;
  if (imu_may_keep_gps_time) settleTimeScale(flight);
  std::vector<double> delays;
  for (int step = -15; step <= 30; ++step) delays.push_back(step * kDelayStep);
  const auto delay =
      flight.fixes[0].velocity_ned ? nav::findFixDelay(flight.imu_samples, flight.fixes, delays) : std::nullopt;
  if (delay && *delay != 0 && *delay > delays.front() && *delay < delays.back()) {
    delayFixes(*delay, flight);
    flight.findings.assume(
        "fix-delay-found",
        phrase("The motion shows the fixes to be stamped {:.2f} s {} than the IMU's samples, which is allowed for.",
               std::abs(*delay), *delay > 0 ? "later" : "earlier"));
  }
  // GNSS errors are correlated over seconds, so sigmas are inflated until one second's fixes weigh as one.
  std::vector<double> steps;
  for (std::size_t i = 1; i < flight.fixes.size(); ++i) steps.push_back(flight.fixes[i].t - flight.fixes[i - 1].t);
  const double factor = std::sqrt(std::max(1 / nav::median(std::move(steps)), 1.0));
  const double on_position = nav::GnssErrors::of(flight.fixes).lasts() ? 1 : factor;  // The estimators model that.
  for (nav::GnssFix& fix : flight.fixes) {
    const double offset = fix.lever_arm.isZero() ? kAntennaOffset : 0;
    fix.sigma_h_m = std::hypot(on_position * fix.sigma_h_m, offset);
    fix.sigma_v_m = std::hypot(on_position * fix.sigma_v_m, offset);
    fix.sigma_velocity = std::hypot(factor * fix.sigma_velocity, kAntennaOffset);
  }
}

}  // namespace triptych::app
