#pragma once

#include <vector>

#include "nav/inertial/strapdown.h"

namespace triptych::nav {

/// A stretch of flight. A straight one has no turn; a positive turn is to the right.
struct Leg {
  double seconds = 0;
  double turn = 0;  ///< rad, over the whole leg.
  double climb_m = 0;
};

/// A flight at constant speed, with coordinated turns and gentle rocking.
struct FlightPlan {
  Geodetic start;
  double speed = 30;   ///< m/s
  double heading = 0;  ///< rad
  double rocking = 0;  ///< The amplitude of the attitude's slow sway (rad).
  std::vector<Leg> legs;

  [[nodiscard]] double duration() const;
};

/// The ground truth of a flight, and what a perfect IMU would have read on it.
struct TrueMotion {
  WorldFrame world;
  std::vector<InertialState> states;  ///< One for each sample.
  std::vector<ImuSample> samples;

  /// Interpolated between the samples.
  [[nodiscard]] InertialState at(double t) const;
};

TrueMotion fly(const FlightPlan& plan, double imu_rate_hz);

}  // namespace triptych::nav
