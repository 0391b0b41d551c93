#pragma once

#include "nav/adjustment/ground_control.h"
#include "nav/fixes/terrain_map.h"
#include "nav/navigator/start.h"
#include "nav/smoother/gnss_fault.h"

namespace triptych::nav {

struct Exposure {
  double t = 0;  ///< As recorded.
  Quaterniond body_from_camera;
  std::optional<int> view;  ///< Of the block, if it is a keyframe.
};

/// One vehicle's recording, and its states as they are estimated so far.
struct Chain {
  std::span<const ImuSample> samples;
  ImuModel imu;
  Start start;  ///< In the survey's world.
  std::vector<GnssFix> fixes;
  std::vector<Exposure> exposures;  ///< In order of time.
  Vector3d lever_arm = Vector3d::Zero();
  double gimbal_sigma = 0;
  bool has_fixed_gimbal = false;
  CalibrationFreedom freedom;

  /// In order of time, and the first at the start. Any first guess will do that has a few in each second or two.
  std::vector<InertialState> nodes;
  Vector3d boresight = Vector3d::Zero();  ///< A rotation vector in the body frame, which turns the camera's mount.
  double time_offset_s = 0;               ///< To be added to the exposures' times.
  ImuNoiseScale noise;
  double gnss_scale = 1;
  std::optional<int> gnss_shift;  ///< The block's shift that all fixes share, if any.
  std::vector<GnssFault> faults;  ///< Their fixes have been taken out.
};

/// A loop, or a triplet across vehicles. Its tracks see the last frame in a twin view that is joined to the real one,
/// so that it can be tested as a whole.
struct Closure {
  int view = 0;
  int twin = 0;
  std::optional<double> contradicted_by_m;  ///< It is then left out.
};

/// All that is known of one flight, or of several that are joined.
struct Survey {
  WorldFrame world;
  Block block;                   ///< Its points are those of `tracks` that fit.
  std::vector<TiePoint> tracks;  ///< Only those with control need a position.
  std::vector<Chain> chains;
  std::vector<Closure> closures;
  std::vector<const TerrainMap*> terrain_of_view;  ///< Null where the ground is not to be compared with a model.
  int terrain_shift = 0;                           ///< Among the block's, if any view has one.
  std::vector<GroundPoint> ground_points;
  double image_scale = 1;
};

}  // namespace triptych::nav
