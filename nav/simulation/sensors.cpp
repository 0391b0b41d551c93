#include "nav/simulation/sensors.h"

#include "nav/geometry/rotation.h"
#include "nav/sensors/calibration_parts.h"
#include "nav/sensors/gnss_errors.h"

namespace triptych::nav {

Vector3d Noise::normal3(double sigma) {
  Vector3d result;
  for (double& value : result) value = normal(sigma);
  return result;
}

std::vector<ImuSample> simulateImu(TrueMotion& motion, const ImuModel& imu, Noise& noise) {
  const double root_dt = std::sqrt(motion.samples[1].t - motion.samples[0].t);
  Vector3d gyro_bias = noise.normal3(imu.gyro_bias);
  Vector3d accel_bias = noise.normal3(imu.accel_bias);
  std::array<Matrix3d, 2> scales{Matrix3d::Identity(), Matrix3d::Identity()};
  for (int i = 0; imu.scale_error > 0 && i < 6; ++i) scales.at(i / 3).col(i % 3) += noise.normal3(imu.scale_error);
  std::vector<ImuSample> samples = motion.samples;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    motion.states[i].gyro_bias = gyro_bias;
    motion.states[i].accel_bias = accel_bias;
    samples[i] = {samples[i].t, scales[0] * samples[i].rate, scales[1] * samples[i].force};
    samples[i].rate += gyro_bias + noise.normal3(imu.gyro_noise / root_dt);
    samples[i].force += accel_bias + noise.normal3(imu.accel_noise / root_dt);
    if (imu.gyro_walk > 0) gyro_bias += noise.normal3(imu.gyro_walk * root_dt);
    if (imu.accel_walk > 0) accel_bias += noise.normal3(imu.accel_walk * root_dt);
  }
  return samples;
}

std::vector<PanTilt> misreadByEncoders(std::span<const PanTilt> angles, Noise& noise) {
  std::vector<PanTilt> read(angles.begin(), angles.end());
  for (double PanTilt::*axis : {&PanTilt::pan, &PanTilt::tilt}) {
    const double offset = noise.normal(radians(0.1));
    const double scale = 1 + noise.normal(0.005);
    double slack = 0;
    const double backlash = std::abs(noise.normal(radians(0.03)));
    for (std::size_t i = 0; i < read.size(); ++i) {
      slack = std::clamp(slack + angles[i].*axis - angles[i > 0 ? i - 1 : 0].*axis, -backlash, backlash);
      read[i].*axis = scale * (angles[i].*axis) + offset + slack;
    }
  }
  return read;
}

MountCorrection drawMountError(Noise& noise) {
  return {noise.normal3(kHeldShare * kBoresightSigma), noise.normal(kHeldShare * kTimeOffsetSigma)};
}

std::vector<GnssFix> simulateGnss(const TrueMotion& motion, const GnssModel& gnss, Noise& noise) {
  constexpr double kWhiteShare = 0.2;
  const double kept = GnssErrors::keptOver(1 / gnss.rate_hz);
  Vector3d lasting = gnss.lasts ? noise.normal3(1) : Vector3d::Zero();
  std::vector<GnssFix> fixes;
  for (int i = 0; i / gnss.rate_hz <= motion.states.back().t; ++i) {
    const double t = i / gnss.rate_hz;
    const Vector3d position = motion.at(t).world_from_body * gnss.lever_arm;
    Vector3d error = noise.normal3(1);
    if (gnss.lasts) {
      lasting = kept * lasting + noise.normal3(std::sqrt(1 - square(kept)));
      error = kWhiteShare * error + std::sqrt(1 - square(kWhiteShare)) * lasting;
    }
    error = error.cwiseProduct(Vector3d(gnss.sigma_h_m, gnss.sigma_h_m, gnss.sigma_v_m));
    fixes.push_back({t, motion.world.toGeodetic(position + motion.world.worldFromNed(position) * error), gnss.sigma_h_m,
                     gnss.sigma_v_m, std::nullopt, 0, gnss.lever_arm});
  }
  return fixes;
}

InitialState simulateInitialState(const TrueMotion& motion, const InitialState& sigmas, Noise& noise) {
  const InertialState& truth = motion.states.front();
  const Vector3d position = truth.world_from_body.position + noise.normal3(sigmas.sigma_position);
  const Quaterniond ned_from_world = motion.world.worldFromNed(position).conjugate();
  InitialState initial = sigmas;
  initial.t = truth.t;
  initial.position = motion.world.toGeodetic(position);
  initial.velocity_ned = ned_from_world * truth.velocity + noise.normal3(sigmas.sigma_velocity);
  initial.attitude_rpy = rpyFromRotation(expRotation(noise.normal3(sigmas.sigma_attitude)) * ned_from_world *
                                         truth.world_from_body.rotation);
  return initial;
}

}  // namespace triptych::nav
