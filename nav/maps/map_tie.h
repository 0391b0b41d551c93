#pragma once

#include "nav/filter/aid.h"
#include "nav/filter/filter.h"
#include "nav/maps/robust_fit.h"

namespace triptych::nav {

/// The numbers of the maps' shifts in the filter's state.
enum MapNumber { kTerrainMap, kBasemap };

/// A time at which a map fitted only far outside the prior, so the map's or the position's covariance was inflated.
struct MapRecovery {
  double t = 0;
  Aid kind = Aid::kTerrain;
  double distance_m = 0;
  bool map_yielded = false;
};

/// Keeps a map's position offset (its *shift*) as a filter state, and recovers when map and filter keep disagreeing.
class MapTie {
 public:
  /// `shift_sigma` is north, east and down (m).
  MapTie(MapNumber number, const Vector3d& shift_sigma) : block_(BlockId::shift(number)), sigma_(shift_sigma) {}

  [[nodiscard]] BlockId block() const { return block_; }
  /// Adds the shift to the state if needed, and gives it process noise in proportion to the distance flown.
  void follow(Filter& filter);
  /// The variance of the newest pose's position relative to the map, summed over the axes (m^2).
  [[nodiscard]] double variance(const Filter& filter) const;

  /// Records a fix's outcome. `is_held` says that another aid has recently fixed the position.
  void note(MapFix::Outcome outcome, bool is_held);
  /// The sigma (m) by which to inflate the prior for a search. It is zero until three fixes in a row are contradicted.
  [[nodiscard]] double inflation() const;
  /// Inflates the covariance to admit a fix found with `inflation`. If another aid was holding the position, the map is
  /// taken to be misplaced; otherwise the filter was lost. Returns whether it was the map's shift that was inflated.
  bool yield(Filter& filter) const;

 private:
  BlockId block_;
  Vector3d sigma_;
  std::optional<Vector3d> last_position_;
  int contradictions_ = 0;
  bool was_held_ = false;  ///< At any of those contradictions.
};

}  // namespace triptych::nav
