#pragma once

#include <optional>
#include <string>

#include "app/formats/clocks.h"

namespace triptych::app {

/// What a flight's times are told against, wherever people read them.
struct FlightClock {
  double start_t = 0;                 ///< Of the recording, which the solved track may begin after.
  std::optional<double> utc_at_zero;  ///< Only if the recording knows the date in UTC.

  /// Empty if it is unknown.
  [[nodiscard]] std::string utcAt(double t) const { return utc_at_zero ? utcText(*utc_at_zero + t) : ""; }
};

}  // namespace triptych::app
