#pragma once

namespace triptych::nav {

/// What corrects the navigation. `nav/aids/registry.cpp` has a row for each, in this order.
enum class Aid { kGnss, kSequential, kLoop, kMosaic, kTerrain, kBasemap, kCooperative, kBarometer, kZeroVelocity };

/// Whether its updates are fixes against a map.
inline bool isFix(Aid aid) {
  return aid == Aid::kTerrain || aid == Aid::kBasemap;
}

}  // namespace triptych::nav
