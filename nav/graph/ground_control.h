#pragma once

#include <string>

#include "nav/graph/block.h"
#include "nav/job/progress.h"

namespace triptych::nav {

/// A surveyed point, and where it was marked.
struct GroundPoint {
  Vector3d position;
  bool has_height = true;
  double sigma_m = 0;  ///< North and east. Twice that in height.
  bool is_check = false;
  std::vector<ImagePoint> marks;
};

/// How a ground point was used, and how well it fits.
struct GroundPointFit {
  enum class Use { kUnmarked, kControl, kCheck, kRefused };

  Use use = Use::kUnmarked;
  std::vector<int> wrong_marks;  ///< The views whose marks disagree with the others, and are left out.
  /// The triangulated position minus the surveyed one (m). The height is NaN if either has none.
  std::optional<Vector3d> error;
  std::optional<double> residual_px;  ///< The reprojection RMS of the surveyed position at the accepted marks.
  double sigma_m = 0;                 ///< As a control point was weighted. It is not stored, and nor is the next.
  /// Its error across the ground against the solution from all the other control (m).
  std::optional<double> left_out_m;
};

/// Roughly aligns an adjusted block with its ground control, of which there must be some: by a translation if two or
/// more views have measured positions, and otherwise by a similarity. The position priors move too, and gain a shared
/// shift, since they often have another datum.
void moveOntoControl(Block& block, std::span<const GroundPoint> points, std::span<const GroundPointFit> fits);

}  // namespace triptych::nav
