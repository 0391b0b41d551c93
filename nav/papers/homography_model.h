#pragma once

#include "nav/aids/mosaic/plane_fit.h"
#include "nav/filter/filter.h"

namespace triptych::nav {

/// A homography as a measurement of two poses' relative rotation and direction of translation.
///
/// In a narrow view, rotation and translation look alike, so decomposing a homography gives each badly and only their
/// sum well. Comparing it with the homography that the poses predict keeps that correlation. The plane, taken as
/// roughly level, is fitted and projected out; its unknown distance absorbs the translation's length.
class HomographyModel : public Model {
 public:
  /// The fit must outlive the model. `plane` is the initial guess of the ground plane, with a vertical normal.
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
