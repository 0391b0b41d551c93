#pragma once

#include "nav/maps/terrain_map.h"
#include "nav/tracks/landmark.h"

/// Kupervasser and Voronov's solver for the poses of two frames over a terrain model. Equation numbers are theirs.
namespace triptych::nav {

/// The twelve parameters. Their errors are the first pose's, then the ego-motion's translation and a rotation vector,
/// both in the second camera's axes.
struct TwoFramePoses {
  Pose world_from_first;
  Pose second_from_first;

  static TwoFramePoses of(const Pose& first, const Pose& second) { return {first, second.inverse() * first}; }
  /// Equations 64 and 65.
  [[nodiscard]] Pose worldFromSecond() const { return world_from_first * second_from_first.inverse(); }
  [[nodiscard]] TwoFramePoses correctedBy(const VectorXd& error) const;
  /// The Jacobian of the second pose's error by the twelve parameters' errors.
  [[nodiscard]] MatrixXd secondByError() const;
};

/// The model's tangent plane where a feature's first ray meets it.
struct TangentPlane {
  Vector3d point;
  Vector3d normal;  ///< Upwards, with a vertical part of one.
};

/// One feature's constraint (equation 45), and its derivatives (51 to 57, and 62).
struct FlowConstraint {
  FlowConstraint(const TwoFramePoses& poses, const Track& track, const TangentPlane& plane);

  Vector3d value;
  Eigen::Matrix<double, 3, 12> by_poses;
  Eigen::Matrix<double, 3, 2> by_flow;  ///< By the feature's place in the second frame.
  Vector3d by_height;
};

struct TwoFrameSolution {
  /// With six, the linearised system is always singular.
  static constexpr int kFewestFeatures = 7;

  TwoFramePoses initial;
  TwoFramePoses poses;
  int features = 0;            ///< Whose rays meet the model. With too few, nothing below is set.
  MatrixXd covariance;         ///< Of the twelve (equation 73).
  Matrix6d second_covariance;  ///< Equation 69.
  double reciprocal_condition = 0;
  int outliers_before = 0;
  int outliers_after = 0;
  double flow_sigma = 0;  ///< The median feature's, on the plane z = 1.
  double residual_px = 0;
  double height_m = 0;                                 ///< Of the second camera above the features.
  double relief_length_m = 0;                          ///< From a hill to the next valley, as the features sample them.
  std::vector<std::pair<Geodetic, double>> residuals;  ///< How far above the model the flow puts each feature (m).
};

/// Each track is a feature seen in both frames. `initial` is only the starting point, and is not used as a prior.
TwoFrameSolution solveTwoFrames(const TerrainMap& map, const WorldFrame& world, const std::vector<Track>& tracks,
                                const TwoFramePoses& initial);

}  // namespace triptych::nav
