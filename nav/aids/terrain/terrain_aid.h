#pragma once

#include <set>

#include "nav/aids/sequential/sequential_aid.h"
#include "nav/aids/terrain/gathered_relief.h"
#include "nav/maps/map_tie.h"
#include "nav/maps/terrain_map.h"

namespace triptych::nav {

/// Terrain-referenced navigation: one more row for each landmark, which compares its height with the terrain model's.
///
/// The MSCKF update's rows have the landmarks projected out, so they are independent of these.
class TerrainAid {
 public:
  explicit TerrainAid(const TerrainMap& map);

  /// Call it after the sequential aid's update. Returns a record whenever there is enough new ground to try a fix.
  /// `is_held` says that another aid has recently fixed the position. Without `is_on`, that ground is skipped.
  std::optional<UpdateRecord> update(Filter& filter, const SequentialAid& images, bool is_held, bool is_on);
  [[nodiscard]] const std::vector<MapRecovery>& recoveries() const { return recoveries_; }

 private:
  struct Harvest;
  /// A doubtful first fix, which waits until half as much ground again asks for the same.
  struct Hypothesis {
    double t = 0;
    Vector3d correction;
    Matrix3d covariance;
    std::ptrdiff_t cells_awaited = 0;  ///< Of new ground.
  };

  /// Holds a doubtful fix as the hypothesis, unless it confirms the one before. Returns whether it holds it.
  bool holds(const Filter& filter, const Relief& relief, MapFix& result);

  [[nodiscard]] Harvest harvest(const Filter& filter, const SequentialAid& images) const;
  [[nodiscard]] std::vector<CellLedger::Entry> entriesOf(const std::vector<ReliefPoint>& points) const;
  void dropSpent(Relief& relief) const;
  MapFix fix(Filter& filter, Relief relief, const std::vector<BlockId>& blocks);

  TerrainMap map_;
  MapTie tie_;
  CellLedger ledger_;
  GatheredRelief gathered_;
  std::map<int, int> used_through_;  ///< By track, the last frame whose sighting has gone into a fix.
  std::optional<Hypothesis> hypothesis_;
  bool is_locked_ = false;
  bool has_height_ = false;  ///< From flat ground.
  int failures_ = 0;
  int frames_waited_ = 0;
  std::vector<MapRecovery> recoveries_;
};

}  // namespace triptych::nav
