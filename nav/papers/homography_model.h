#pragma once

#include "nav/aids/mosaic/plane_fit.h"
#include "nav/filter/filter.h"

namespace triptych::nav {

/// What a homography says of two poses: their relative rotation and the direction of their translation.
///
/// In a narrow view a turn and a shift look alike, so a decomposed homography gives each of them badly and only their
/// sum well. Here the homography is compared with the one that the poses predict, which keeps that correlation. The
/// plane is fitted and projected out. It is taken to be roughly level, and its unknown distance takes the translation's
/// length.
class HomographyModel : public Model {
 public:
  /// The fit must outlive the model. `plane` is where the search for that begins, along the vertical.
  HomographyModel(const PlaneFit& fit, BlockId reference, BlockId frame, const Vector3d& plane)
      : fit_(fit), blocks_{reference, frame}, level_plane_(plane) {}

  Linearisation linearise(const State& state) override;

 private:
  /// The residual, then its derivatives by the plane, then by the two poses.
  [[nodiscard]] MatrixXd rowsAt(const Pose& reference, const Pose& frame, const Vector3d& plane) const;

  const PlaneFit& fit_;
  std::vector<BlockId> blocks_;
  Vector3d level_plane_;
};

}  // namespace triptych::nav
