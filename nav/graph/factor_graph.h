#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "nav/filter/start.h"
#include "nav/graph/aid_factors.h"
#include "nav/graph/block.h"
#include "nav/graph/ground_control.h"

namespace triptych::nav {

/// A camera of a vehicle's rig, with its extrinsics and clock as they are estimated so far.
struct ChainMount {
  Vector3d lever_arm = Vector3d::Zero();
  double gimbal_sigma = 0;
  bool has_fixed_gimbal = false;
  CalibrationFreedom freedom;
  MountCorrection correction;
  std::optional<Vector3d> encoder_errors;  ///< Of a scanning gimbal, as `encoderJacobians` defines them.
};

struct Exposure {
  double t = 0;  ///< As recorded.
  Quaterniond body_from_camera;
  std::optional<int> view;  ///< Its index in the block, if it is a keyframe.
  int mount = 0;            ///< An index into `FactorGraph::mounts`.
  Matrix3d by_encoders = Matrix3d::Zero();
};

/// One vehicle's inertial states, which IMU factors join in a chain.
struct InertialChain {
  std::span<const ImuSample> samples;
  ImuModel imu;
  Start start;                      ///< In the graph's world.
  std::vector<Exposure> exposures;  ///< In order of time.
  /// In order of time, with the first at the start. The initial guess needs only a few states every second or two.
  std::vector<InertialState> nodes;
  ImuNoiseScale noise;
};

/// The factor graph of one flight, or of several joined ones. Photos, and video with no IMU, have no chains: their
/// graph is a bundle adjustment with telemetry as priors.
struct FactorGraph {
  WorldFrame world;
  Block block;                   ///< Its points are the inliers among `tracks`.
  std::vector<TiePoint> tracks;  ///< Only those with control need a position.
  std::vector<InertialChain> chains;
  std::vector<ChainMount> mounts;
  std::vector<std::unique_ptr<AidFactors>> aids;  ///< They are checked for faults in this order.
  std::vector<GroundPoint> ground_points;
  double image_scale = 1;  ///< The estimated factor by which the image points' declared sigmas are inflated.
  double image_doubt = 1;  ///< A further one, for errors that they share, and that so leave no residual.

  [[nodiscard]] bool hasImu() const { return !chains.empty(); }
  /// An exposure's time on the IMU's clock.
  [[nodiscard]] double timeOf(const Exposure& exposure) const {
    return exposure.t + mounts[exposure.mount].correction.time_offset_s;
  }

  template <typename Factors, typename... Arguments>
  Factors& addAid(Arguments&&... arguments) {
    return static_cast<Factors&>(*aids.emplace_back(std::make_unique<Factors>(std::forward<Arguments>(arguments)...)));
  }
  template <typename Factors>
  [[nodiscard]] std::vector<Factors*> aidsOf() const {
    std::vector<Factors*> found;
    for (const auto& aid : aids) {
      if (auto* factors = dynamic_cast<Factors*>(aid.get())) found.push_back(factors);
    }
    return found;
  }
};

}  // namespace triptych::nav
