#pragma once

#include "nav/filter/filter.h"
#include "nav/filter/update_record.h"

namespace triptych::nav {

/// A fix of the IMU's position. `sigma_h_m` holds for north and for east.
struct GnssFix {
  double t = 0;
  Geodetic position;
  double sigma_h_m = 0;
  double sigma_v_m = 0;
  std::optional<Vector3d> velocity_ned;
  double sigma_velocity = 0;  ///< m/s
};

Rows gnssRows(const WorldFrame& world, const InertialState& state, const GnssFix& fix);

/// Applies fixes that pass a chi-square gate. When fixes disagree with the filter for seconds on end, the filter is the
/// likelier to be wrong, so the aid widens its uncertainty and lets them back in.
class GnssAid {
 public:
  /// The filter must have reached the fix's time.
  UpdateRecord update(Filter& filter, const GnssFix& fix);
  /// The times at which the filter was made to yield.
  [[nodiscard]] const std::vector<double>& recoveries() const { return recoveries_; }

 private:
  int refused_in_a_row_ = 0;
  double first_refusal_t_ = 0;
  std::vector<double> recoveries_;
};

}  // namespace triptych::nav
