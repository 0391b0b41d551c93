#pragma once

#include "nav/aids/basemap/basemap.h"
#include "nav/maps/robust_fit.h"
#include "nav/maps/terrain_map.h"

namespace triptych::nav {

/// The unknowns of a basemap fix. The errors are the basemap's shift, the poses' errors in any parametrisation, and
/// then the ground's shift, of which only the height is used. The fix adds two of its own at the end, for the
/// error that its matches share.
struct BasemapProblem {
  MatrixXd covariance;
  /// A frame's pose for given pose errors, and the Jacobian of its own error by them.
  std::function<std::pair<Pose, MatrixXd>(int frame, const VectorXd& errors)> pose_at;
  Vector3d map_shift = Vector3d::Zero();  ///< As estimated so far.
  double ground_shift_m = 0;              ///< Downwards.
  /// The unit of the ground's error, chosen so that an unknown local to this fix has unit variance.
  double ground_unit_m = 1;
  std::vector<double> shares;  ///< The fraction of each match's information that is new. Empty means all.
};

/// Fits the poses so that each match's ray meets the ground where the map has it, and gates the fit. `lead` is the
/// match's own with those of others that confirm it, and `is_locked` says that the position has been fixed before.
MapFix fixOnBasemap(const WorldFrame& world, const Registration& found, const BasemapProblem& problem, double lead,
                    bool is_locked);

/// Gives the matches the terrain model's heights, and drops those that it has none for. If that would be most, it
/// changes nothing and returns false.
bool standOnTerrain(const TerrainMap& map, const WorldFrame& world, Registration& found);

}  // namespace triptych::nav
