#pragma once

#include <span>

#include "nav/sensors/gnss_fix.h"

namespace triptych::nav {

/// How a receiver's stated sigma divides into white noise and a first-order Gauss-Markov error that lasts for minutes.
/// Both are shares of that sigma.
struct GnssErrors {
  /// Better fixes count as white (m). At centimetres, the errors of the antenna's place and of the clock matter most,
  /// and they change with the motion.
  static constexpr double kCarrierPhaseSigma = 0.3;

  double white = 1;
  double lasting = 0;

  /// From how rough the series is. Only white noise shows in its third differences, so what those lack of the stated
  /// sigma must last. A series that is too short or too sparse to show this counts as white.
  static GnssErrors of(std::span<const GnssFix> fixes);

  [[nodiscard]] bool lasts() const { return lasting > 0; }
  /// The correlation of the lasting error over an interval.
  static double keptOver(double seconds);
};

}  // namespace triptych::nav
