#pragma once

#include <algorithm>
#include <set>
#include <vector>

#include "nav/tracks/triplet.h"

namespace triptych::nav {

/// The automatic image updates that an analyst has switched off.
struct SwitchedOff {
  std::set<int> sequential;  ///< By frame.
  std::vector<Triplet> loops;
  std::set<int> terrain;  ///< These two by the last frame of a fix.
  std::set<int> basemap;

  /// Whether a stored pair is barred from loop closure. Barring only the triplet would let the next frame close the
  /// loop.
  [[nodiscard]] bool bars(int first, int second) const {
    return std::ranges::any_of(loops, [&](const Triplet& loop) { return first <= loop[1] && second >= loop[0]; });
  }
};

}  // namespace triptych::nav
