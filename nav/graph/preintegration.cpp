#include "nav/graph/preintegration.h"

#include <tbb/parallel_for.h>

#include "nav/geometry/rotation.h"

namespace triptych::nav {
namespace {

constexpr double kSameNode = 5e-3;  // s

std::vector<double> nodeTimesOf(const FactorGraph& graph, const InertialChain& chain) {
  constexpr double kShortestInterval = 0.09;  // s
  constexpr double kLongestInterval = 2.01;
  const double end = chain.samples.back().t;
  std::vector<double> times{chain.start.state.t};
  const auto reach = [&](double t) {
    const double from = times.back();
    const int steps = static_cast<int>(std::ceil((t - from) / kLongestInterval));
    for (int i = 1; i <= steps; ++i) times.push_back(std::lerp(from, t, 1.0 * i / steps));
  };
  for (const Exposure& exposure : chain.exposures) {
    const double t = graph.timeOf(exposure);
    if (exposure.view && t > times.back() + kShortestInterval && t < end - kShortestInterval) reach(t);
  }
  reach(end);
  return times;
}

}  // namespace

Preintegration::Preintegration(const WorldFrame& world, const InertialChain& chain, const InertialState& from)
    : world_(world),
      chain_(chain),
      samples_(std::prev(std::ranges::upper_bound(chain.samples.subspan(1), from.t, {}, &ImuSample::t)),
               chain.samples.end()),
      from_t_(from.t),
      state_(from) {}

Preintegration& Preintegration::advanceTo(double t) {
  const ImuModel imu = chain_.noise.appliedTo(chain_.imu);
  const double period =
      (chain_.samples.back().t - chain_.samples.front().t) / static_cast<double>(chain_.samples.size());
  while (samples_.size() > 1 && state_.t < t) {
    const ImuSample& before = samples_[0];
    const ImuSample& after = samples_[1];
    const double interval = after.t - before.t;
    const InertialState next = integrate(world_, state_, interpolate(before, after, state_.t),
                                         interpolate(before, after, std::min(t, after.t)));
    const InertialMatrix step = errorTransition(world_, state_, next);
    addStep(step,
            noiseRate(inTurn(isGap(interval, period) ? acrossGap(imu, interval) : imu, state_, before)) *
                (next.t - state_.t),
            noise_);
    applyTransition(step, transition_);
    state_ = next;
    if (t >= after.t) samples_ = samples_.subspan(1);
  }
  return *this;
}

InertialMatrix Preintegration::flooredNoise() const {
  constexpr double kWalkSeconds = 1000;  // Sets a least bias random walk, so that averaging for longer gains nothing.
  const double root_seconds = std::sqrt(state_.t - from_t_);
  const double gyro = std::max(chain_.imu.gyro_noise, 1e-7) * root_seconds;
  const double accel = std::max(chain_.imu.accel_noise, 1e-4) * root_seconds;
  InertialVector floor;
  floor << Vector3d::Constant(1e-3), Vector3d::Constant(1e-7), Vector3d::Constant(1e-4),
      Vector3d::Constant(gyro / kWalkSeconds), Vector3d::Constant(accel / kWalkSeconds);
  return noise_ + InertialMatrix(floor.cwiseAbs2().asDiagonal());
}

std::size_t nodeBefore(const InertialChain& chain, double t) {
  const auto later = std::span(chain.nodes).subspan(1);
  return std::ranges::upper_bound(later, t + kSameNode, {}, &InertialState::t) - later.begin();
}

Pose cameraAt(const ChainMount& mount, const InertialState& state, const Exposure& exposure) {
  const Vector3d turn =
      mount.correction.boresight + exposure.by_encoders * mount.encoder_errors.value_or(Vector3d::Zero());
  return state.world_from_body * Pose{expRotation(turn) * exposure.body_from_camera, mount.lever_arm};
}

Shutter motionOf(const InertialChain& chain, const ChainMount& mount, const InertialState& state,
                 const Pose& world_from_camera) {
  const Quaterniond from_world = world_from_camera.rotation.conjugate();
  const Vector3d rate = mount.has_fixed_gimbal ? rateAt(chain.samples, state) : Vector3d::Zero();
  return {from_world * state.velocity, from_world * state.world_from_body.rotation * rate};
}

void placeNodes(const FactorGraph& graph, InertialChain& chain) {
  const std::vector<double> times = nodeTimesOf(graph, chain);
  std::vector<InertialState> nodes(times.size());
  tbb::parallel_for(std::size_t{0}, times.size(), [&](std::size_t i) {
    const InertialState& before = chain.nodes[nodeBefore(chain, times[i])];
    const bool stays = times[i] - before.t < kSameNode && i + 1 < times.size();
    nodes[i] = stays ? before : Preintegration(graph.world, chain, before).advanceTo(times[i]).state();
  });
  chain.nodes = std::move(nodes);
}

}  // namespace triptych::nav
