#include "nav/simulation/sensors.h"

#include "nav/geometry/rotation.h"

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
  std::vector<ImuSample> samples = motion.samples;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    motion.states[i].gyro_bias = gyro_bias;
    motion.states[i].accel_bias = accel_bias;
    samples[i].rate += gyro_bias + noise.normal3(imu.gyro_noise / root_dt);
    samples[i].force += accel_bias + noise.normal3(imu.accel_noise / root_dt);
    if (imu.gyro_walk > 0) gyro_bias += noise.normal3(imu.gyro_walk * root_dt);
    if (imu.accel_walk > 0) accel_bias += noise.normal3(imu.accel_walk * root_dt);
  }
  return samples;
}

std::vector<GnssFix> simulateGnss(const TrueMotion& motion, const GnssModel& gnss, Noise& noise) {
  std::vector<GnssFix> fixes;
  for (int i = 0; i / gnss.rate_hz <= motion.states.back().t; ++i) {
    const double t = i / gnss.rate_hz;
    const Vector3d position = motion.at(t).world_from_body * gnss.lever_arm;
    const Vector3d error = noise.normal3(1).cwiseProduct(Vector3d(gnss.sigma_h_m, gnss.sigma_h_m, gnss.sigma_v_m));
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
