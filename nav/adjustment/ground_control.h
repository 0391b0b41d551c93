#pragma once

#include <string>

#include "nav/adjustment/block.h"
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
  std::optional<double> miss_px;  ///< RMS, of the surveyed place from the sound marks.
};

/// Moves an adjusted block with telemetry onto its control, and adjusts it there. Check points take no part. With
/// `is_placed`, the telemetry has given it its attitude and size. If no control is usable, it stays as it was.
std::vector<GroundPointFit> holdOnControl(Block& block, std::span<const GroundPoint> points, bool is_placed,
                                          const Progress& progress);

}  // namespace triptych::nav
