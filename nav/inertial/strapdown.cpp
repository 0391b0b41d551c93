#include "nav/inertial/strapdown.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {

Pose corrected(const Pose& pose, const Vector6d& error) {
  return {(expRotation(error.segment<3>(kAttitude)) * pose.rotation).normalized(),
          pose.position + error.segment<3>(kPosition)};
}

InertialState corrected(const InertialState& state, const InertialVector& error) {
  return {state.t, corrected(state.world_from_body, error.head<6>()), state.velocity + error.segment<3>(kVelocity),
          state.gyro_bias + error.segment<3>(kGyroBias), state.accel_bias + error.segment<3>(kAccelBias)};
}

Vector6d errorOf(const Pose& estimate, const Pose& truth) {
  Vector6d error;
  error << truth.position - estimate.position, logRotation(truth.rotation * estimate.rotation.conjugate());
  return error;
}

InertialVector errorOf(const InertialState& estimate, const InertialState& truth) {
  InertialVector error;
  error << errorOf(estimate.world_from_body, truth.world_from_body), truth.velocity - estimate.velocity,
      truth.gyro_bias - estimate.gyro_bias, truth.accel_bias - estimate.accel_bias;
  return error;
}

Vector3d rateAt(std::span<const ImuSample> samples, const InertialState& state) {
  constexpr double kHalfSpan = 0.025;  // s
  return meanSample(samples, state.t - kHalfSpan, state.t + kHalfSpan).rate - state.gyro_bias;
}

// In an Earth-fixed frame:  R' = R [w]x - [W]x R,   v' = R f + g(p) - 2 W x v,   p' = v.
// Simpson's rule on R f covers sculling; the cross product in the rotation vector covers coning.
InertialState integrate(const WorldFrame& world, const InertialState& state, const ImuSample& from,
                        const ImuSample& to) {
  const double dt = to.t - from.t;
  const Vector3d earth_rate = world.earthRate();
  const Vector3d first_rate = from.rate - state.gyro_bias;
  const auto attitudeAfter = [&](double span, const Vector3d& measured_rate) {
    const Vector3d last_rate = measured_rate - state.gyro_bias;
    const Vector3d turn = (first_rate + last_rate) * span / 2 + first_rate.cross(last_rate) * span * span / 12;
    return (expRotation(-earth_rate * span) * state.world_from_body.rotation * expRotation(turn)).normalized();
  };

  InertialState next = state;
  next.t = to.t;
  next.world_from_body.rotation = attitudeAfter(dt, to.rate);
  const Vector3d first_force = state.world_from_body.rotation * (from.force - state.accel_bias);
  const Vector3d middle_force =
      attitudeAfter(dt / 2, (from.rate + to.rate) / 2) * ((from.force + to.force) / 2 - state.accel_bias);
  const Vector3d last_force = next.world_from_body.rotation * (to.force - state.accel_bias);

  const Vector3d gravity = world.gravity(state.world_from_body.position + state.velocity * dt / 2);
  const Vector3d middle_velocity = state.velocity + (middle_force + gravity) * dt / 2;
  const Vector3d field = gravity - 2 * earth_rate.cross(middle_velocity);
  next.velocity += ((first_force + 4 * middle_force + last_force) / 6 + field) * dt;
  next.world_from_body.position += state.velocity * dt + ((first_force + 2 * middle_force) / 6 + field / 2) * dt * dt;
  return next;
}

// With e the attitude error:  e' = -W x e - R dbg,   dv' = e x R f - R dba - 2 W x dv + G dp,   dp' = dv.
// The integrals of R f are taken from the two states themselves, so that turning the whole flight about the vertical
// maps exactly onto itself, and no heading information appears from rounding.
InertialMatrix errorTransition(const WorldFrame& world, const InertialState& before, const InertialState& after) {
  const double dt = after.t - before.t;
  const Vector3d moved = after.world_from_body.position - before.world_from_body.position;
  const Vector3d gravity = world.gravity(before.world_from_body.position + moved / 2);
  const Matrix3d earth_turn = skew(world.earthRate());
  const Vector3d field = gravity - earth_turn * (before.velocity + after.velocity);
  const Matrix3d force_integral = skew(after.velocity - before.velocity - field * dt);
  const Matrix3d attitude =
      before.world_from_body.rotation.slerp(0.5, after.world_from_body.rotation).toRotationMatrix();
  const Vector3d down = gravity.normalized();
  const Matrix3d identity = Matrix3d::Identity();

  InertialMatrix transition = InertialMatrix::Identity();
  const auto block = [&](int row, int column) { return transition.block<3, 3>(row, column); };
  block(kAttitude, kAttitude) -= earth_turn * dt;
  block(kAttitude, kGyroBias) = -attitude * dt;
  block(kVelocity, kPosition) = (3 * down * down.transpose() - identity) * gravity.norm() / kEarthRadius * dt;
  block(kVelocity, kAttitude) = -force_integral;
  block(kVelocity, kVelocity) -= 2 * earth_turn * dt;
  block(kVelocity, kGyroBias) = force_integral * attitude * dt / 2;
  block(kVelocity, kAccelBias) = -attitude * dt;
  block(kPosition, kAttitude) = -skew(moved - before.velocity * dt - field * dt * dt / 2);
  block(kPosition, kVelocity) = identity * dt - earth_turn * dt * dt;
  block(kPosition, kGyroBias) = force_integral * attitude * dt * dt / 6;
  block(kPosition, kAccelBias) = -attitude * dt * dt / 2;
  return transition;
}

void applyTransition(const InertialMatrix& transition, InertialMatrix& matrix) {
  // The biases' rows are the identity's and can be skipped. One is included to make the count even, for SIMD.
  constexpr int kMoving = kGyroBias + 1;
  for (int column = 0; column < kInertialSize; ++column) {
    Eigen::Matrix<double, kMoving, 1> sum = Eigen::Matrix<double, kMoving, 1>::Zero();
    for (int k = 0; k < kInertialSize; ++k) sum += transition.col(k).head<kMoving>() * matrix(k, column);
    matrix.col(column).head<kMoving>() = sum;
  }
}

void addStep(const InertialMatrix& transition, const InertialVector& gained, InertialMatrix& covariance) {
  covariance.diagonal() += gained / 2;
  applyTransition(transition, covariance);
  covariance.transposeInPlace();
  applyTransition(transition, covariance);
  covariance.diagonal() += gained / 2;
}

ImuModel inTurn(ImuModel imu, const InertialState& state, const ImuSample& sample) {
  constexpr double kTurnSeconds = 60;  // The error is the same throughout a turn, so it counts as noise of that length.
  if (imu.scale_error == 0) return imu;
  const double rate = (state.world_from_body.rotation * (sample.rate - state.gyro_bias)).z();
  imu.gyro_noise = std::hypot(imu.gyro_noise, imu.scale_error * rate * std::sqrt(kTurnSeconds));
  return imu;
}

InertialVector noiseRate(const ImuModel& imu) {
  InertialVector rate = InertialVector::Zero();
  rate.segment<3>(kAttitude).setConstant(square(imu.gyro_noise));
  rate.segment<3>(kVelocity).setConstant(square(imu.accel_noise));
  rate.segment<3>(kGyroBias).setConstant(square(imu.gyro_walk));
  rate.segment<3>(kAccelBias).setConstant(square(imu.accel_walk));
  return rate;
}

// The attitude gains e x dbg / 2, and the velocity e x (dba + e x f / 2). What is steady in the second acts as a bias
// and is estimated as one, so only the attitude error gained while coasting counts. Each term a is coherent: over T
// seconds it gives the variance (a T)^2, whose rate is 2 a^2 T. Without them, a poor gyro's own drift looks like a
// manoeuvre, and the filter believes that it has told tilt from bias.
InertialVector secondOrderRate(const InertialVector& variances, double coasted) {
  constexpr double kMostAngleVariance = 0.1;  // Beyond it no linear model holds.
  const double gyro_bias = variances.segment<3>(kGyroBias).mean();
  const double gained = std::min(gyro_bias * square(coasted), kMostAngleVariance);
  const double attitude = std::min(variances.segment<3>(kAttitude).mean() + gained, kMostAngleVariance);
  const double force = variances.segment<3>(kAccelBias).mean() + attitude * square(kStandardGravity / 2);
  // A cross product's entry has twice the product of its factors' variances.
  InertialVector rate = InertialVector::Zero();
  rate.segment<3>(kAttitude).setConstant(attitude * gyro_bias * coasted);
  rate.segment<3>(kVelocity).setConstant(4 * gained * force * coasted);
  return rate;
}

}  // namespace triptych::nav
