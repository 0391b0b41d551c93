#pragma once

#include <array>
#include <vector>

#include "nav/sensors/gnss_fix.h"

namespace triptych::nav {

/// A run of fixes that was left out.
struct GnssFault {
  enum class Kind { kJump, kFrozen, kPullOff };
  static constexpr std::array kNames{"jump", "frozen", "pull-off"};

  Kind kind = Kind::kJump;
  double from_t = 0;
  double to_t = 0;
  int fixes = 0;
  double size_m = 0;  ///< How far off they were at most.

  [[nodiscard]] const char* name() const { return kNames.at(static_cast<std::size_t>(kind)); }
  [[nodiscard]] bool holds(double t) const { return t >= from_t && t <= to_t; }
};

/// Removes fixes that repeat the previous position while the vehicle is moving fast. It is causal, so a filter can use
/// it.
std::vector<GnssFault> dropFrozenFixes(std::vector<GnssFix>& fixes);

}  // namespace triptych::nav
