#pragma once

#include "nav/smoother/survey.h"

namespace triptych::nav {

/// A chain's samples, integrated from one state on, with how the result follows that state's error.
class InertialLeg {
 public:
  /// The first two must outlive it.
  InertialLeg(const WorldFrame& world, const Chain& chain, const InertialState& from);

  /// No farther than the last sample, and never back.
  InertialLeg& advanceTo(double t);

  [[nodiscard]] const InertialState& state() const { return state_; }
  [[nodiscard]] const InertialMatrix& transition() const { return transition_; }
  [[nodiscard]] const InertialMatrix& noise() const { return noise_; }
  /// The same, made no smaller than rounding and a flexing airframe allow.
  [[nodiscard]] InertialMatrix flooredNoise() const;

 private:
  const WorldFrame& world_;
  const Chain& chain_;
  std::span<const ImuSample> samples_;  ///< The first is the last one at or before the state's time.
  double from_t_;
  InertialState state_;
  InertialMatrix transition_ = InertialMatrix::Identity();
  InertialMatrix noise_ = InertialMatrix::Zero();
};

/// The index of the last node at or before a time, give or take a few milliseconds, or else of the first.
std::size_t nodeBefore(const Chain& chain, double t);

/// The body's rate, in its own frame, with vibration averaged out.
Vector3d rateAt(const Chain& chain, const InertialState& state);

Pose cameraAt(const Chain& chain, const InertialState& state, const Exposure& exposure, const Vector3d& boresight);

/// A camera's, in one second. A moving gimbal's own rate is not recorded, so it is taken to hold the camera still.
Shutter motionOf(const Chain& chain, const InertialState& state, const Pose& world_from_camera);

/// Moves the nodes to the start, the keyframes' corrected times and the end, with more between where those lie far
/// apart.
void placeNodes(const WorldFrame& world, Chain& chain);

}  // namespace triptych::nav
