#pragma once

#include <set>

#include "nav/graph/block_motion.h"
#include "nav/maps/robust_fit.h"

namespace triptych::nav {

/// A run of views that is taken as rigid, and how well it is placed.
struct Stretch {
  int begin = 0;
  int end = 0;
  Vector3d centre;
  Vector3d map_shift;   ///< As estimated so far.
  MatrixXd covariance;  ///< Of the map's shift, and then the block's motion about the centre.

  /// With no views yet.
  static Stretch startingFrom(const BlockUncertainty& uncertainty, const Vector3d& shift_sigma);
};

/// A stretch's fix. Its first errors are the stretch's, after a turn and a scaling that were too large to linearise.
struct StretchFix {
  MapFix fix;
  double turn = 0;
  double log_scale = 0;
};

/// What a map has told of a block.
struct BlockFixes {
  std::vector<UpdateRecord> records;  ///< With no time or kind.
  std::vector<bool> is_fixed;         ///< By view.
  BlockUncertainty uncertainty;       ///< Afterwards, where it is best placed.
  Vector3d map_shift = Vector3d::Zero();
  /// How far the measured positions, or else the map, proved to be misplaced beyond their declared errors (m).
  double positions_off_m = 0;
  double map_off_m = 0;

  [[nodiscard]] bool any() const { return std::ranges::count(is_fixed, true) > 0; }
};

struct MapTraits {
  Vector3d shift_sigma;
  double most_shift_m = 0;  ///< A map is never misplaced by more, so a larger disagreement is the positions' fault.
  std::set<int> off;        ///< A stretch that ends at one of these views is passed over.
};

/// Carries a block onto a map, as a filter would a flight. A block whose views all have positions is fixed whole. Any
/// other drifts, and is fixed stretch by stretch. That gives the bundle adjustment a start; it then settles the rest.
/// The block must have a telemetry shift, which takes the move of the measured positions.
BlockFixes walkBlock(Block& block, const BlockUncertainty& uncertainty, const MapTraits& map,
                     const std::function<StretchFix(const Stretch&)>& fix_stretch);

/// Restates a stretch's errors about a new centre, and adds the drift of a block over that distance.
void driftTo(Stretch& stretch, const Vector3d& centre);

}  // namespace triptych::nav
