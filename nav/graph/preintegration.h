#pragma once

#include "nav/graph/factor_graph.h"

namespace triptych::nav {

/// IMU preintegration: a chain's samples, integrated from one state on, with the state transition and the noise.
class Preintegration {
 public:
  /// The first two must outlive it.
  Preintegration(const WorldFrame& world, const InertialChain& chain, const InertialState& from);

  /// No farther than the last sample, and never back.
  Preintegration& advanceTo(double t);

  [[nodiscard]] const InertialState& state() const { return state_; }
  [[nodiscard]] const InertialMatrix& transition() const { return transition_; }
  [[nodiscard]] const InertialMatrix& noise() const { return noise_; }
  /// The noise plus a floor that allows for rounding and a flexing airframe.
  [[nodiscard]] InertialMatrix flooredNoise() const;

 private:
  const WorldFrame& world_;
  const InertialChain& chain_;
  std::span<const ImuSample> samples_;  ///< The first is the last one at or before the state's time.
  double from_t_;
  InertialState state_;
  InertialMatrix transition_ = InertialMatrix::Identity();
  InertialMatrix noise_ = InertialMatrix::Zero();
};

/// The index of the last node at or before a time, give or take a few milliseconds, or else of the first.
std::size_t nodeBefore(const InertialChain& chain, double t);

Pose cameraAt(const ChainMount& mount, const InertialState& state, const Exposure& exposure);

/// A camera's motion in one second. A moving gimbal's rate is not recorded, so it is assumed to stop the camera
/// turning.
Shutter motionOf(const InertialChain& chain, const ChainMount& mount, const InertialState& state,
                 const Pose& world_from_camera);

/// Moves the nodes to the start, the keyframes' corrected times and the end, with more between where those lie far
/// apart.
void placeNodes(const FactorGraph& graph, InertialChain& chain);

}  // namespace triptych::nav
