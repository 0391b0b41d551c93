#pragma once

#include <span>

#include "nav/geometry/earth.h"

namespace triptych::nav {

/// Rate (rad/s) and specific force (m/s^2) in the body frame, at the instant `t`.
struct ImuSample {
  double t = 0;
  Vector3d rate = Vector3d::Zero();
  Vector3d force = Vector3d::Zero();
};

/// An IMU's errors, one sigma on each axis.
struct ImuModel {
  double gyro_bias = 0;            ///< rad/s
  double accel_bias = 0;           ///< m/s^2
  double gyro_noise = 0;           ///< rad/sqrt(s)
  double accel_noise = 0;          ///< m/s/sqrt(s)
  double gyro_walk = 0;            ///< rad/s/sqrt(s)
  double accel_walk = 0;           ///< m/s^2/sqrt(s)
  double scale_error = 0;          ///< The scale factor and axis errors, as a share.
  bool is_wander_assumed = false;  ///< Whether the last three are only those usual for its grade.
};

/// How many times the declared noise each sensor is taken to have.
struct ImuNoiseScale {
  double gyro = 1;
  double accel = 1;
  double wander = 1;  ///< For the biases' walks and the scale error.

  [[nodiscard]] ImuModel appliedTo(const ImuModel& imu) const {
    return {imu.gyro_bias,          imu.accel_bias,          gyro * imu.gyro_noise,    accel * imu.accel_noise,
            wander * imu.gyro_walk, wander * imu.accel_walk, wander * imu.scale_error, imu.is_wander_assumed};
  }
};

/// Data-sheet units in SI.
constexpr double kDegreePerHour = radians(1) / 3600;
constexpr double kDegreePerRootHour = radians(1) / 60;
constexpr double kMilliG = 1e-3 * kStandardGravity;
constexpr double kMicroG = 1e-6 * kStandardGravity;

ImuSample interpolate(const ImuSample& before, const ImuSample& after, double t);
/// The mean of the samples from `from` up to `to`, or the next sample if that span holds none.
ImuSample meanSample(std::span<const ImuSample> samples, double from, double to);
/// The median time between samples (s). There must be two or more.
double samplePeriod(std::span<const ImuSample> samples);
/// Whether an interval is so much longer than the sample period that samples must have been lost.
constexpr bool isGap(double interval, double period) {
  return interval > 5 * period && interval > 0.05;
}

/// Inflates the IMU's noise for a gap, in which rate and force are only interpolated. The added white noise gives the
/// same error over the gap as a small aircraft's manoeuvres.
ImuModel acrossGap(ImuModel imu, double gap);

/// Where the accelerometers alone give a track its size, their scale and axis errors stretch and lean all of it about
/// its start. No image shows that, so they are consider parameters. This is the variance that they add on each axis.
double scaleErrorVariance(const ImuModel& imu, const Vector3d& from_start);

}  // namespace triptych::nav
