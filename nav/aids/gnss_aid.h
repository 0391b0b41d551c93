#pragma once

#include "nav/filter/filter.h"
#include "nav/filter/update_record.h"
#include "nav/sensors/gnss_fix.h"

namespace triptych::nav {

Rows gnssRows(const WorldFrame& world, const InertialState& state, const GnssFix& fix);

/// Applies fixes that pass a chi-square gate. When fixes disagree with the filter for seconds on end, the filter is the
/// likelier to be wrong, so the aid widens its uncertainty and lets them back in.
class GnssAid {
 public:
  /// A fix passes if its chi-square is no rarer than a normal error of so many sigmas.
  void setGate(double sigmas) { gate_sigmas_ = sigmas; }
  /// The filter must have reached the fix's time.
  UpdateRecord update(Filter& filter, const GnssFix& fix);
  /// The times at which the filter was made to yield.
  [[nodiscard]] const std::vector<double>& recoveries() const { return recoveries_; }

 private:
  double gate_sigmas_ = 4.5;
  int refused_in_a_row_ = 0;
  double first_refusal_t_ = 0;
  std::vector<double> recoveries_;
};

}  // namespace triptych::nav
