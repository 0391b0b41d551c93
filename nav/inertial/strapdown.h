#pragma once

#include "nav/geometry/pose.h"
#include "nav/inertial/imu.h"

namespace triptych::nav {

/// The layout of the inertial error state. An error is truth minus estimate, in the world frame, with `true rotation =
/// exp(attitude error) * estimated rotation`; biases are in the body frame. Position and attitude come first, so that a
/// pose's error has the same first six entries.
constexpr int kPosition = 0;
constexpr int kAttitude = 3;
constexpr int kVelocity = 6;
constexpr int kGyroBias = 9;
constexpr int kAccelBias = 12;
constexpr int kInertialSize = 15;

using InertialMatrix = Eigen::Matrix<double, kInertialSize, kInertialSize>;
using InertialVector = Eigen::Matrix<double, kInertialSize, 1>;

struct InertialState {
  double t = 0;
  Pose world_from_body;
  Vector3d velocity = Vector3d::Zero();  ///< Against the Earth, in the world frame.
  Vector3d gyro_bias = Vector3d::Zero();
  Vector3d accel_bias = Vector3d::Zero();
};

Pose corrected(const Pose& pose, const Vector6d& error);
InertialState corrected(const InertialState& state, const InertialVector& error);
/// The error that `corrected` needs to turn `estimate` into `truth`.
Vector6d errorOf(const Pose& estimate, const Pose& truth);
InertialVector errorOf(const InertialState& estimate, const InertialState& truth);

/// The body's rate at a state's time, in its own frame, with the bias taken out and vibration averaged out.
Vector3d rateAt(std::span<const ImuSample> samples, const InertialState& state);

/// Strapdown integration: advances `state` from `from.t` to `to.t`. Rate and force vary linearly between them.
InertialState integrate(const WorldFrame& world, const InertialState& state, const ImuSample& from,
                        const ImuSample& to);

/// The error's state transition matrix across one step of `integrate`.
InertialMatrix errorTransition(const WorldFrame& world, const InertialState& before, const InertialState& after);

/// `matrix = transition * matrix`, for a result of `errorTransition`, most of which is zero.
void applyTransition(const InertialMatrix& transition, InertialMatrix& matrix);

/// Propagates a covariance across such a step. `gained` is the step's process noise, as variances.
void addStep(const InertialMatrix& transition, const InertialVector& gained, InertialMatrix& covariance);

/// Raises the gyros' noise to cover their scale and axis errors. Only a turn about the vertical counts: rocking undoes
/// its own error, and gravity's share of the accelerometers' is a bias.
ImuModel inTurn(ImuModel imu, const InertialState& state, const ImuSample& sample);
/// The process noise density: the variance that each error gains in one second.
InertialVector noiseRate(const ImuModel& imu);
/// Extra process noise for the second-order terms that `errorTransition` omits, `coasted` seconds after the last
/// update. `variances` are those just after that update.
InertialVector secondOrderRate(const InertialVector& variances, double coasted);

}  // namespace triptych::nav
