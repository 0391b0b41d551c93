#pragma once

#include "nav/graph/block.h"

namespace triptych::nav {

/// The gauge freedom of a block: images fix its shape, but not its position, attitude or scale. The seven errors are a
/// translation and a rotation vector, as for a pose, and then the logarithm of the scale.
constexpr int kMotionSize = 7;
constexpr int kMotionHeading = 5;
constexpr int kMotionScale = 6;

/// A similarity transform of a block, given as those seven errors about a centre.
struct BlockMotion {
  Vector3d centre;
  VectorXd error = VectorXd::Zero(kMotionSize);

  [[nodiscard]] Vector3d moved(const Vector3d& point) const;
  [[nodiscard]] Pose moved(const Pose& pose) const;
  /// The Jacobian of a pose's error by the seven errors. `position` is the pose's after the transform.
  [[nodiscard]] MatrixXd poseByError(const Vector3d& position) const;
  /// Transforms the views from `first_view` on, with their guessed position priors and the points that they saw first.
  /// If there is a `group`, only the views that it marks move.
  void apply(Block& block, int first_view, const std::vector<bool>& group = {}) const;
};

/// The covariance of a block's seven gauge errors about a centre.
struct BlockUncertainty {
  Vector3d centre;
  MatrixXd covariance;
};

/// The uncertainty that the views' telemetry leaves. `shared_sigma` (m) is the position error common to all views, and
/// `scale_sigma` is the prior on the logarithm of the scale.
BlockUncertainty uncertaintyFromTelemetry(const Block& block, const Vector3d& shared_sigma, double scale_sigma);

/// The first view that saw a point.
int firstViewOf(const TiePoint& point);

}  // namespace triptych::nav
