#include "nav/init/inertial_start.h"

#include "nav/aids/registry.h"
#include "nav/filter/navigator.h"
#include "nav/geometry/rotation.h"
#include "nav/sensors/gnss_errors.h"

namespace triptych::nav {
namespace {

constexpr int kHeadings = 12;
constexpr double kHeadingSigma = kPi / kHeadings;

InertialMatrix covarianceOf(const Vector3d& position, const Vector3d& attitude, double velocity, const ImuModel& imu) {
  InertialVector sigma;
  sigma << position, attitude, Vector3d::Constant(velocity), Vector3d::Constant(imu.gyro_bias),
      Vector3d::Constant(imu.accel_bias);
  return sigma.cwiseAbs2().asDiagonal();
}

/// The first fix far enough on, in time and distance, to give a velocity.
const GnssFix& fixForVelocity(const WorldFrame& world, std::span<const GnssFix> fixes) {
  const GnssFix& first = fixes.front();
  const auto found = std::ranges::find_if(fixes, [&](const GnssFix& fix) {
    return fix.t > first.t + 4 || (fix.t >= first.t + 1 && world.toWorld(fix.position).norm() > 15 * first.sigma_h_m);
  });
  return found == fixes.end() ? fixes.back() : *found;
}

Start startInMotion(std::span<const ImuSample> samples, const ImuModel& imu, std::span<const GnssFix> fixes) {
  constexpr double kManoeuvre = 2;            // m/s^2 that the vehicle may be accelerating by.
  constexpr double kTiltSigma = radians(10);  // What that does to levelling.
  const GnssFix& first = fixes.front();
  Start start{.world = WorldFrame(first.position), .state = {.t = first.t}};
  const GnssFix& later = fixForVelocity(start.world, fixes);
  const double span = later.t - first.t;
  start.state.velocity = first.velocity_ned.value_or(start.world.toWorld(later.position) / span);

  // In a turn the accelerometers also feel the centripetal force, which is known if the nose points along the track.
  const ImuSample mean = meanSample(samples, first.t, first.t + 0.5);
  const Vector3d force = mean.force - mean.rate.cross(Vector3d(start.state.velocity.norm(), 0, 0));
  start.state.world_from_body.rotation =
      levelled(force, std::atan2(start.state.velocity.y(), start.state.velocity.x()));
  const double velocity_sigma = std::hypot(2 * first.sigma_v_m / span, kManoeuvre * span / 2);
  start.covariance = covarianceOf({first.sigma_h_m, first.sigma_h_m, first.sigma_v_m},
                                  {kTiltSigma, kTiltSigma, kHeadingSigma}, velocity_sigma, imu);
  return start;
}

/// How badly the fixes of the first minute of motion fit a filter that begins at `start`.
double misfit(const Start& start, std::span<const ImuSample> samples, const ImuModel& imu, const Readings& readings) {
  constexpr double kTrialSeconds = 60;
  const std::vector<GnssFix>& fixes = readings.fixes;
  Navigator navigator(start, samples, imu, sensorAidsFor(readings));
  // A vehicle may turn or hover for long after its rest, and only travel shows its heading.
  const auto away = std::ranges::find_if(fixes, [&](const GnssFix& fix) {
    return start.world.toWorld(fix.position).head<2>().norm() > 10 * fix.sigma_h_m;
  });
  navigator.advanceTo((away == fixes.end() ? start.state.t : away->t) + kTrialSeconds);
  double sum = 0;
  for (const UpdateRecord& record : navigator.records())
    sum += std::min(record.chi_square.value_or(0), record.gate.value_or(0));
  return sum;
}

}  // namespace

Quaterniond levelled(const Vector3d& force, double yaw) {
  return rotationFromRpy({std::atan2(-force.y(), -force.z()), std::atan2(force.x(), force.tail<2>().norm()), yaw});
}

Start startFromState(const InitialState& initial, const ImuModel& imu) {
  return {
      WorldFrame(initial.position),
      {.t = initial.t, .world_from_body = {rotationFromRpy(initial.attitude_rpy)}, .velocity = initial.velocity_ned},
      covarianceOf(
          {initial.sigma_position, initial.sigma_position, initial.sigma_height.value_or(initial.sigma_position)},
          Vector3d::Constant(initial.sigma_attitude), initial.sigma_velocity, imu)};
}

Start startAtRest(std::span<const ImuSample> samples, const ImuModel& imu, std::span<const RestSpell> rest) {
  constexpr double kTiltSigma = radians(3);
  constexpr double kDefinedSigma = 1e-3;
  const ImuSample& mean = rest.front().mean;
  Start start{.state = {.t = samples.front().t, .world_from_body = {levelled(mean.force, 0)}},
              .covariance =
                  covarianceOf(Vector3d::Constant(kDefinedSigma), {kTiltSigma, kTiltSigma, kDefinedSigma}, 0.05, imu)};
  // Begin at the bias that the first spell shows, as far as that is to be believed against the declared one.
  start.state.gyro_bias =
      mean.rate * square(imu.gyro_bias) / (square(imu.gyro_bias) + square(rest.front().rate_sigma) + 1e-8);

  return start;
}

bool fixesShowMotion(std::span<const GnssFix> fixes, std::span<const RestSpell> rest) {
  if (fixes.empty() || rest.empty()) return false;
  const WorldFrame world(fixes.front().position);
  int strayed = 0;
  int count = 0;
  for (const GnssFix& fix : fixes) {
    if (fix.t > rest.back().t && count >= 2) break;
    ++count;
    const bool fast = fix.velocity_ned && fix.velocity_ned->norm() > 0.3 + 5 * fix.sigma_velocity;
    if (fast || world.toWorld(fix.position).head<2>().norm() > 6 * fix.sigma_h_m) ++strayed;
  }
  return 4 * strayed >= count;
}

Start startFromGnss(std::span<const ImuSample> samples, const ImuModel& imu, std::span<const GnssFix> fixes,
                    const std::vector<RestSpell>& rest) {
  const GnssFix& first = fixes.front();
  const bool at_rest = !rest.empty();
  Start start = at_rest ? startAtRest(samples, imu, rest) : startInMotion(samples, imu, fixes);
  if (at_rest) {
    start.world = WorldFrame(first.position);
    start.covariance.diagonal().segment<3>(kPosition) =
        Vector3d(first.sigma_h_m, first.sigma_h_m, first.sigma_v_m).cwiseAbs2();
    start.covariance(kAttitude + 2, kAttitude + 2) = square(kHeadingSigma);
  }

  // The first fix is in the start already. A rival heading must beat the course clearly.
  constexpr double kCourseAdvantage = 10;
  const Readings later{.fixes = {fixes.begin() + 1, fixes.end()}, .rest = rest};
  // The IMU lies a lever arm from the fix, in a direction that is as uncertain as the attitude.
  start.covariance.diagonal().segment<3>(kPosition).array() += square(kHeadingSigma * first.lever_arm.norm());
  // The later fixes share the first one's lasting error, so it must not count as a witness of its own.
  constexpr double kNoWitness = 5;
  start.covariance.diagonal().segment<3>(kPosition) +=
      (kNoWitness * GnssErrors::of(fixes).lasting * first.sigmas()).cwiseAbs2();
  Start best = start;
  double least = std::numeric_limits<double>::infinity();
  for (int step = 0; step < kHeadings; ++step) {
    Start rival = start;
    Pose& body = rival.state.world_from_body;
    body.rotation = expRotation({0, 0, 2 * kPi * step / kHeadings}) * body.rotation;
    body.position = -(body.rotation * first.lever_arm);
    const double rival_misfit = misfit(rival, samples, imu, later) - (step == 0 && !at_rest ? kCourseAdvantage : 0);
    if (rival_misfit >= least) continue;
    least = rival_misfit;
    best = std::move(rival);
  }
  return best;
}

}  // namespace triptych::nav
