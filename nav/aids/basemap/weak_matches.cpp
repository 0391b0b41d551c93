#include "nav/aids/basemap/weak_matches.h"

namespace triptych::nav {

double WeakMatches::add(const WorldFrame& world, const Registration& found, double t, double speed_sigma) {
  constexpr std::size_t kMostHeld = 8;
  constexpr double kNearPixels = 3;
  constexpr double kOtherGround = 0.6;  // Of a picture's side.
  if (held_.size() == kMostHeld) held_.pop_front();
  if (!found.record.reason.empty()) {
    held_.push_back({t, Vector2d::Zero(), Vector2d::Zero()});
    return 0;
  }
  const Hypothesis own{t, found.middle.head<2>(), (world.toWorld(found.middle_on_map) - found.middle).head<2>(),
                       found.lead};
  double lead = own.lead;
  std::vector<Vector2d> counted{own.middle};
  for (auto other = held_.rbegin(); other != held_.rend(); ++other) {
    const auto overlaps = [&](const Vector2d& middle) {
      return (middle - other->middle).norm() < kOtherGround * found.side_m;
    };
    const double tolerance_m = kNearPixels * found.pixel_m + 2 * speed_sigma * (t - other->t);
    if (other->lead == 0 || std::ranges::any_of(counted, overlaps) ||
        (other->correction - own.correction).norm() > tolerance_m)
      continue;
    lead += other->lead;
    counted.push_back(other->middle);
  }
  held_.push_back(own);
  return lead;
}

}  // namespace triptych::nav
