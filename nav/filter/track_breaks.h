#pragma once

#include "nav/filter/trajectory.h"

namespace triptych::nav {

/// A gap of this length in a trajectory separates two sorties.
constexpr double kBreakSeconds = 120;

/// Splits a trajectory at such gaps.
inline std::vector<std::span<const TrajectoryPoint>> stretchesOf(std::span<const TrajectoryPoint> track) {
  std::vector<std::span<const TrajectoryPoint>> stretches;
  for (std::size_t from = 0, i = 1; i <= track.size(); ++i) {
    if (i < track.size() && track[i].t - track[i - 1].t < kBreakSeconds - 1e-3) continue;
    stretches.push_back(track.subspan(from, i - from));
    from = i;
  }
  return stretches;
}

}  // namespace triptych::nav
