#include "nav/sensors/gnss_fault.h"

namespace triptych::nav {

std::vector<GnssFault> dropFrozenFixes(std::vector<GnssFix>& fixes) {
  constexpr double kLeastSpeed = 2;  // m/s. A receiver may hold its position once a slower vehicle stops.
  constexpr double kLookBack = 1;    // s
  std::vector<GnssFault> faults;
  std::vector<GnssFix> kept;
  for (const GnssFix& fix : fixes) {
    const auto repeats = [&](const Geodetic& last) {
      return fix.position.lat_deg == last.lat_deg && fix.position.lon_deg == last.lon_deg;
    };
    double speed = 0;
    if (kept.size() >= 2 && repeats(kept.back().position)) {
      auto earlier = std::next(kept.rbegin());
      while (std::next(earlier) != kept.rend() && kept.back().t - earlier->t < kLookBack) ++earlier;
      const double step = WorldFrame(fix.position).toWorld(earlier->position).head<2>().norm();
      if (step > 3 * fix.sigma_h_m) speed = step / (kept.back().t - earlier->t);
    }
    if (speed < kLeastSpeed) {
      kept.push_back(fix);
      continue;
    }
    if (faults.empty() || faults.back().from_t < kept.back().t) faults.push_back({GnssFault::Kind::kFrozen, fix.t});
    faults.back().to_t = fix.t;
    faults.back().size_m = speed * (fix.t - kept.back().t);
    ++faults.back().fixes;
  }
  fixes = std::move(kept);
  return faults;
}

}  // namespace triptych::nav
