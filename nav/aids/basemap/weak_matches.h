#pragma once

#include <deque>

#include "nav/aids/basemap/basemap.h"

namespace triptych::nav {

/// Lets weak matches along a track confirm each other. Each is held as a hypothesis, and the leads of those that show
/// different ground and ask for the same correction are summed.
class WeakMatches {
 public:
  /// Notes a try, whether it found anything or not. Returns its lead with those of the earlier ones that agree.
  /// `speed_sigma` (m/s) is how fast the correction may change.
  double add(const WorldFrame& world, const Registration& found, double t, double speed_sigma);
  void clear() { held_.clear(); }

 private:
  struct Hypothesis {
    double t = 0;
    Vector2d middle;
    Vector2d correction;
    double lead = 0;
  };

  std::deque<Hypothesis> held_;
};

}  // namespace triptych::nav
