#pragma once

#include "nav/filter/aid.h"
#include "nav/filter/filter.h"
#include "nav/maps/robust_fit.h"

namespace triptych::nav {

/// The numbers of the maps' shifts in the filter's state.
enum MapNumber { kTerrainMap, kBasemap };

/// A time at which a map fitted only far outside the prior, and one of the two was made to yield.
struct MapRecovery {
  double t = 0;
  Aid kind = Aid::kTerrain;
  double distance_m = 0;
  bool map_yielded = false;
};

/// Ties a filter to a map: carries the map's shift as a state, and settles what happens when they keep disagreeing.
class MapTie {
 public:
  /// `shift_sigma` is north, east and down (m).
  MapTie(MapNumber number, const Vector3d& shift_sigma) : block_(BlockId::shift(number)), sigma_(shift_sigma) {}

  [[nodiscard]] BlockId block() const { return block_; }
  /// Adds the shift to the state if it is not there, and lets it wander with the distance flown.
  void follow(Filter& filter);
  /// Of the newest pose's position against the map, summed over the axes.
  [[nodiscard]] double variance(const Filter& filter) const;

  /// `is_held` says that something else has lately fixed the position.
  void note(MapFix::Outcome outcome, bool is_held);
  /// How much wider than the prior to look (m, one sigma). It is zero until three fixes in a row are contradicted.
  [[nodiscard]] double inflation() const;
  /// Makes room for a fix that was found with that doubt. If the map has contradicted a position that was held, the map
  /// is misplaced, and otherwise the filter was lost. Returns whether it is the map that yields.
  bool yield(Filter& filter) const;

 private:
  BlockId block_;
  Vector3d sigma_;
  std::optional<Vector3d> last_position_;
  int contradictions_ = 0;
  bool was_held_ = false;  ///< At any of those.
};

}  // namespace triptych::nav
