#pragma once

#include <random>

#include "nav/sensors/gimbal.h"
#include "nav/sensors/gnss_fix.h"
#include "nav/sensors/initial_state.h"
#include "nav/sensors/rig.h"
#include "nav/simulation/motion.h"

namespace triptych::nav {

/// Seeded random numbers.
class Noise {
 public:
  explicit Noise(std::uint64_t seed) : engine_(seed) {}

  double normal(double sigma) { return sigma * normal_(engine_); }
  Vector3d normal3(double sigma);
  double uniform(double from, double to) { return std::uniform_real_distribution<double>(from, to)(engine_); }

 private:
  std::mt19937_64 engine_;
  std::normal_distribution<double> normal_;
};

/// Gives the motion's states biases drawn from `imu`, and returns what that IMU reads.
std::vector<ImuSample> simulateImu(TrueMotion& motion, const ImuModel& imu, Noise& noise);

/// What a scanning gimbal's encoders record, with offsets, scale errors and backlash drawn for them.
std::vector<PanTilt> misreadByEncoders(std::span<const PanTilt> angles, Noise& noise);

/// The errors that a good calibration leaves in a camera's mount.
MountCorrection drawMountError(Noise& noise);

struct GnssModel {
  double rate_hz = 1;
  double sigma_h_m = 1.5;
  double sigma_v_m = 3;
  Vector3d lever_arm = Vector3d::Zero();  ///< From the IMU to the antenna, in the body frame (m).
  bool lasts = false;                     ///< Whether most of its error lasts for minutes, as a real receiver's does.
};

std::vector<GnssFix> simulateGnss(const TrueMotion& motion, const GnssModel& gnss, Noise& noise);

/// The motion's first state, with errors drawn from the sigmas in `sigmas`.
InitialState simulateInitialState(const TrueMotion& motion, const InitialState& sigmas, Noise& noise);

}  // namespace triptych::nav
