#pragma once

#include <map>
#include <span>

#include "nav/filter/update_record.h"
#include "nav/tracks/landmark.h"

namespace triptych::nav {

/// The sigmas of the position, heading and scale of the ground that frames show, as their poses predict it.
struct GroundSigmas {
  double place_m = 0;
  double heading = 0;   ///< rad
  double scale = 0;     ///< As a share.
  double height_m = 0;  ///< Of the cameras, against a terrain model.
};

/// A patch of a frame that was found on the basemap.
struct MapMatch {
  Observation seen;
  Vector3d on_map;  ///< Its position on the map, at the height of the ground that the frame was projected onto.
};

struct Registration {
  std::vector<MapMatch> matches;
  double sigma_m = 0;         ///< Of a match's place.
  double height_sigma_m = 0;  ///< Of that ground's height, from one match to the next.
  double patch_m = 0;
  double turn = 0;  ///< The overall rotation (rad, clockwise) and scale that aligned the frames with the map.
  double scale = 1;
  bool has_map = false;  ///< Whether the map covered enough of the area to compare.
  UpdateRecord record;   ///< Its gates, and the reason if one failed.
};

/// A registration that a fix accepted.
struct BasemapTie {
  Registration found;          ///< With `sigma_m` inflated by the fit's misfit.
  std::vector<double> shares;  ///< The fraction of each match's information that was new. Empty means all.
  bool has_heights = false;   ///< Whether the heights are from a terrain model. Otherwise they share an unknown offset.
  double ground_shift_m = 0;  ///< That offset, downwards, if the fix estimated it separately from the poses.
};

/// A georeferenced image that frames can be registered to.
class Basemap {
 public:
  virtual ~Basemap() = default;

  [[nodiscard]] virtual double pixelSize() const = 0;  ///< m
  /// The sigma of its overall offset, north and east (m).
  [[nodiscard]] virtual double shiftSigma() const = 0;
  /// Projects frames onto the ground and registers them to the map. `landmarks`, if any, give that ground. `shift` is
  /// the map's estimated offset: true position minus map position.
  [[nodiscard]] virtual Registration locate(const WorldFrame& world, const std::map<int, Pose>& frames,
                                            std::span<const Vector3d> landmarks, const Vector3d& shift,
                                            const GroundSigmas& uncertainty) const = 0;
};

}  // namespace triptych::nav
