#pragma once

#include <map>
#include <span>

#include "nav/filter/update_record.h"
#include "nav/tracks/landmark.h"

namespace triptych::nav {

/// The sigmas of the position, heading and scale of the ground that frames show, as their poses predict it.
struct GroundSigmas {
  double place_m = 0;                 ///< Infinite if it may be anywhere.
  double heading = 0;                 ///< rad
  double scale = 0;                   ///< As a share.
  double height_m = 0;                ///< Of the cameras, against a terrain model.
  std::optional<double> least_scale;  ///< If the scale is a guess, so that any from this up may be right.
};

/// A frame that spans fewer of a map's pixels than this is registered together with others.
constexpr double kAmplePixels = 100;

/// The shorter side of the ground that a camera sees below it (m).
inline double shorterSideOnGround(const Camera& camera, double height_m) {
  return height_m * std::min(camera.width / camera.fx, camera.height / camera.fy);
}

/// A patch of a frame that was found on the basemap.
struct MapMatch {
  Observation seen;
  Vector3d on_map;  ///< Its position on the map, at the height of the ground that the frame was projected onto.
};

/// A match's lead is how far its score lies above the best that chance or a rival gives, in sigmas of chance. With less
/// than the least it is nothing. A fix needs more, from one match or from several that agree, and the first fix most.
constexpr double kLeastLead = 1;
constexpr double kLaterLead = 2;
constexpr double kFirstLead = 5;

/// Notes that gate, and returns whether it passes.
inline bool checkLead(UpdateRecord& record, double lead, bool is_locked) {
  return record.check(
      Gate::atLeast("lead with the matches that agree (sigmas)", lead, is_locked ? kLaterLead : kFirstLead),
      "the match is weak, and no other ground confirms it");
}

struct Registration {
  std::vector<MapMatch> matches;
  double sigma_m = 0;         ///< Of a match's place.
  double shared_sigma_m = 0;  ///< Of the error that all the matches share, since a map is off by more in some places.
  double height_sigma_m = 0;  ///< Of that ground's height, from one match to the next.
  double patch_m = 0;
  double lead = 0;
  Vector3d middle = Vector3d::Zero();  ///< Of the ground that the frames show, as their poses have it.
  Geodetic middle_on_map;
  double side_m = 0;   ///< Of a square as large as that ground.
  double pixel_m = 0;  ///< At which the whole matched best.
  double turn = 0;     ///< The overall rotation (rad, clockwise) and scale that aligned the frames with the map.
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
