#include "nav/simulation/motion.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {
namespace {

constexpr double kEaseSeconds = 1.5;               // How quickly one leg blends into the next.
constexpr double kEaseIsOver = 20 * kEaseSeconds;  // The blend is then complete to double precision.

double smoothStep(double t) {
  return (1 + std::tanh(t / kEaseSeconds)) / 2;
}

/// The integral of `smoothStep`.
double smoothRamp(double t) {
  return std::max(t, 0.0) + kEaseSeconds / 2 * std::log1p(std::exp(-2 * std::abs(t) / kEaseSeconds));
}

/// The planned state at a time, for a vehicle at `position`. It is a smooth function, so differences give its rates.
InertialState planned(const FlightPlan& plan, const WorldFrame& world, double t, const Vector3d& position) {
  double heading = plan.heading;
  double turn_rate = 0;
  double climb_rate = 0;
  double begin = 0;
  for (const Leg& leg : plan.legs) {
    const double end = begin + leg.seconds;
    if (t < begin - kEaseIsOver) break;
    if (t > end + kEaseIsOver) {
      heading += leg.turn;
      begin = end;
      continue;
    }
    const double active = smoothStep(t - begin) - smoothStep(t - end);
    heading += leg.turn / leg.seconds * (smoothRamp(t - begin) - smoothRamp(t - end));
    turn_rate += leg.turn / leg.seconds * active;
    climb_rate += leg.climb_m / leg.seconds * active;
    begin = end;
  }
  const Vector3d sway = plan.rocking * Vector3d(std::sin(0.61 * t), std::sin(0.43 * t + 1), std::sin(0.29 * t + 2));
  const Vector3d attitude(std::atan(plan.speed * turn_rate / kStandardGravity), std::atan2(climb_rate, plan.speed),
                          heading);
  const Quaterniond world_from_ned = world.worldFromNed(position);
  return {t,
          {world_from_ned * rotationFromRpy(attitude + sway), position},
          world_from_ned * Vector3d(plan.speed * std::cos(heading), plan.speed * std::sin(heading), -climb_rate)};
}

ImuSample perfectSample(const FlightPlan& plan, const WorldFrame& world, const InertialState& state) {
  constexpr double kStep = 1e-3;
  const Vector3d& position = state.world_from_body.position;
  const InertialState before = planned(plan, world, state.t - kStep, position - state.velocity * kStep);
  const InertialState after = planned(plan, world, state.t + kStep, position + state.velocity * kStep);
  const Vector3d turn_rate =
      logRotation(after.world_from_body.rotation * before.world_from_body.rotation.conjugate()) / (2 * kStep);
  const Vector3d acceleration = (after.velocity - before.velocity) / (2 * kStep);
  const Quaterniond body_from_world = state.world_from_body.rotation.conjugate();
  return {state.t, body_from_world * (turn_rate + world.earthRate()),
          body_from_world * (acceleration + 2 * world.earthRate().cross(state.velocity) - world.gravity(position))};
}

}  // namespace

double FlightPlan::duration() const {
  double sum = 0;
  for (const Leg& leg : legs) sum += leg.seconds;
  return sum;
}

InertialState TrueMotion::at(double t) const {
  const auto after =
      std::clamp(std::ranges::lower_bound(states, t, {}, &InertialState::t), states.begin() + 1, states.end() - 1);
  const InertialState& before = *std::prev(after);
  InertialState state = corrected(before, errorOf(before, *after) * (t - before.t) / (after->t - before.t));
  state.t = t;
  return state;
}

TrueMotion fly(const FlightPlan& plan, double imu_rate_hz) {
  TrueMotion motion{WorldFrame(plan.start)};
  const double dt = 1 / imu_rate_hz;
  const long steps = std::lround(plan.duration() * imu_rate_hz);
  Vector3d position = Vector3d::Zero();
  for (long step = 0; step <= steps; ++step) {
    const InertialState state = planned(plan, motion.world, static_cast<double>(step) / imu_rate_hz, position);
    motion.states.push_back(state);
    motion.samples.push_back(perfectSample(plan, motion.world, state));
    position += planned(plan, motion.world, state.t + dt / 2, position + state.velocity * dt / 2).velocity * dt;
  }
  return motion;
}

}  // namespace triptych::nav
