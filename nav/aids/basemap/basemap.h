#pragma once

#include <map>
#include <span>

#include "nav/filter/update_record.h"
#include "nav/tracks/landmark.h"

namespace triptych::nav {

/// How far the ground that frames show may lie from where their poses put it, as sigmas.
struct GroundSigmas {
  double place_m = 0;
  double heading = 0;   ///< rad
  double scale = 0;     ///< As a share.
  double height_m = 0;  ///< Of the cameras, against a terrain model.
};

/// A patch of a frame that was found on the basemap.
struct MapMatch {
  Observation seen;
  Vector3d on_map;  ///< Where the map has it, at the height that the frame was laid on.
};

struct Registration {
  std::vector<MapMatch> matches;
  double sigma_m = 0;         ///< Of a match's place.
  double height_sigma_m = 0;  ///< Of the ground that the frames were laid on, from one match to the next.
  double patch_m = 0;
  double turn = 0;  ///< What it took to lay the frames on the map as a whole: clockwise (rad), and a factor.
  double scale = 1;
  bool has_map = false;  ///< Whether there was map enough to compare with.
  UpdateRecord record;   ///< Its gates, and the reason if one failed.
};

/// A registration that a fix accepted.
struct BasemapTie {
  Registration found;          ///< With `sigma_m` widened by its misfit.
  std::vector<double> shares;  ///< Of each match's information that was new. None stands for all of it.
  bool has_heights = false;    ///< Whether they are a terrain model's. Otherwise they may all be off together.
  double ground_shift_m = 0;   ///< How far down the fix put that ground, if it kept that apart from the poses.
};

/// A georeferenced image that frames can be found on.
class Basemap {
 public:
  virtual ~Basemap() = default;

  [[nodiscard]] virtual double pixelSize() const = 0;  ///< m
  /// The sigma of where it lies as a whole, north and east (m).
  [[nodiscard]] virtual double shiftSigma() const = 0;
  /// Lays frames together on the ground, and finds them on the map. `landmarks` show that ground, if there are any.
  /// The map is expected to lie `shift` short of the truth.
  [[nodiscard]] virtual Registration locate(const WorldFrame& world, const std::map<int, Pose>& frames,
                                            std::span<const Vector3d> landmarks, const Vector3d& shift,
                                            const GroundSigmas& uncertainty) const = 0;
};

}  // namespace triptych::nav
