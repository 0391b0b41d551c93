#pragma once

#include "nav/aids/basemap/basemap_fix.h"
#include "nav/aids/basemap/weak_matches.h"
#include "nav/aids/sequential/sequential_aid.h"
#include "nav/maps/cell_ledger.h"
#include "nav/maps/map_tie.h"

namespace triptych::nav {

/// The positions of the landmarks that are being followed, where they are known.
std::vector<Vector3d> landmarksOf(const Filter& filter, const SequentialAid& images);

/// Fixes the filter on a basemap. A frame that spans enough of it is registered alone. Narrow ones, and those that have
/// shown too little, are registered as a mosaic of the window. Only with a terrain model does that fix the height too.
class BasemapAid {
 public:
  /// The basemap must outlive the aid.
  BasemapAid(const Basemap& map, const std::optional<TerrainMap>& terrain);

  /// Returns a record whenever a fix is tried. `camera` is the newest frame's, and `height_m` its rough height above
  /// the ground. `is_held` says that another aid has recently fixed the position. Without `is_on`, the fix is skipped.
  std::optional<UpdateRecord> update(Filter& filter, const SequentialAid& images, const Camera& camera,
                                     std::optional<double> height_m, bool is_held, bool is_on);
  [[nodiscard]] const std::vector<MapRecovery>& recoveries() const { return recoveries_; }
  [[nodiscard]] const std::vector<BasemapTie>& ties() const { return ties_; }

 private:
  [[nodiscard]] GroundSigmas uncertaintyOf(const Filter& filter, double height_m) const;
  MapFix fix(Filter& filter, const std::map<int, Pose>& frames, Registration found, double lead, double inflation_m);

  const Basemap& map_;
  std::optional<TerrainMap> terrain_;
  MapTie tie_;
  std::optional<MapTie> terrain_tie_;
  std::optional<CellLedger> ledger_;
  std::optional<InertialState> last_try_;
  WeakMatches weak_;
  int failures_ = 0;  ///< In a row.
  bool is_locked_ = false;
  std::vector<MapRecovery> recoveries_;
  std::vector<BasemapTie> ties_;
};

}  // namespace triptych::nav
