#pragma once

#include "nav/graph/block.h"

namespace triptych::nav {

/// Images fix a block's shape, but not its place, attitude or size. Those seven errors are a shift and a rotation
/// vector, as for a pose, and then the logarithm of the scale.
constexpr int kMotionSize = 7;
constexpr int kMotionHeading = 5;
constexpr int kMotionScale = 6;

/// Such errors about a centre, as a move of the block.
struct BlockMotion {
  Vector3d centre;
  VectorXd error = VectorXd::Zero(kMotionSize);

  [[nodiscard]] Vector3d moved(const Vector3d& point) const;
  [[nodiscard]] Pose moved(const Pose& pose) const;
  /// How the error of a pose, which lies at `position` once it is moved, follows from the seven.
  [[nodiscard]] MatrixXd poseByError(const Vector3d& position) const;
  /// Moves the views from one on, with their guessed positions and the points that they saw first.
  void apply(Block& block, int first_view) const;
};

/// How well a block is placed as a whole.
struct BlockUncertainty {
  Vector3d centre;
  MatrixXd covariance;
};

/// What the telemetry of its tied views says. `shared_sigma` is the part of their positions' error that is common to
/// all, and `scale_sigma` what is known of the scale without them.
BlockUncertainty uncertaintyFromTelemetry(const Block& block, const Vector3d& shared_sigma, double scale_sigma);

/// The first view that saw a point.
int firstViewOf(const TiePoint& point);

}  // namespace triptych::nav
