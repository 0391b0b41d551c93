#pragma once

#include <set>

#include "nav/maps/robust_fit.h"
#include "nav/maps/view_groups.h"

namespace triptych::nav {

/// A run of consecutive views that is treated as rigid, with the uncertainty of its placement.
struct Stretch {
  int begin = 0;
  int end = 0;
  Vector3d centre;
  Vector3d map_shift;   ///< As estimated so far.
  MatrixXd covariance;  ///< Of the map's shift, and then the block's motion about the centre.

  std::vector<bool> group;  ///< By view, those that may be in it.
  bool is_locked = false;   ///< Whether its group has been fixed, or found, already.

  [[nodiscard]] bool holds(int view) const { return view >= begin && view < end && group[view]; }
  /// With no views yet.
  static Stretch startingFrom(const BlockUncertainty& uncertainty, const Vector3d& shift_sigma);
};

/// A stretch's map fix. Its errors begin with the stretch's, and apply after `turn` (rad) and `log_scale`, which were
/// too large to linearise.
struct StretchFix {
  MapFix fix;
  double turn = 0;
  double log_scale = 0;
};

/// The result of fixing a block against a map.
struct BlockFixes {
  std::vector<UpdateRecord> records;  ///< With no time or kind.
  std::vector<bool> is_fixed;         ///< By view.
  BlockUncertainty uncertainty;       ///< After the fixes, at the stretch whose position is best known.
  Vector3d map_shift = Vector3d::Zero();
  /// How far the measured positions, or else the map, proved to be misplaced beyond their declared errors (m).
  double positions_off_m = 0;
  double map_off_m = 0;

  [[nodiscard]] bool any() const { return std::ranges::count(is_fixed, true) > 0; }
};

struct MapTraits {
  Vector3d shift_sigma;
  double most_shift_m = 0;  ///< The map's largest possible offset. A larger disagreement is blamed on the positions.
  std::set<int> off;        ///< A stretch that ends at one of these views is skipped.
};

/// Georeferences a block's groups against a map, as the initial guess for bundle adjustment. If all its views have
/// measured positions it is fixed as a whole; otherwise it drifts, and is fixed sequentially, stretch by stretch. The
/// block must have a telemetry shift, which absorbs the offset of the measured positions.
BlockFixes walkBlock(Block& block, std::span<const ViewGroup> groups, const MapTraits& map,
                     const std::function<StretchFix(const Stretch&)>& fix_stretch);

/// Restates a stretch's errors about a new centre, and adds the drift of a block over that distance.
void driftTo(Stretch& stretch, const Vector3d& centre);

}  // namespace triptych::nav
