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

/// What became of one.
struct GroundPointFit {
  enum class Use { kUnmarked, kControl, kCheck, kRefused };

  Use use = Use::kUnmarked;
  std::vector<int> wrong_marks;  ///< The views whose marks disagree with the others, and are left out.
  /// Where the images put it, less where it was surveyed. The height is not a number if either lacks it.
  std::optional<Vector3d> error;
  std::optional<double> residual_px;  ///< RMS, of the surveyed place from the sound marks.
};

/// Moves an adjusted block with telemetry roughly onto its control, of which there must be some. With two positions or
/// more it is only shifted. The recorded positions go along, and from then on share an error: they often have another
/// datum.
void moveOntoControl(Block& block, std::span<const GroundPoint> points, std::span<const GroundPointFit> fits);

}  // namespace triptych::nav
