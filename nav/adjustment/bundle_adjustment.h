#pragma once

#include "nav/adjustment/block.h"
#include "nav/job/progress.h"

namespace triptych::nav {

struct AdjustmentOptions {
  double loss_sigmas = 2;  ///< An image point that misses by more than this begins to lose weight.
  bool refine_lenses = true;
  int iterations = 30;
};

/// Refines poses, tie points and lenses on the image points, with telemetry and control as robust priors.
/// Throws `Cancelled` if asked to stop, and `std::runtime_error` if the solver fails; the block is then unchanged.
void adjust(Block& block, const AdjustmentOptions& options, const Progress& progress);

/// Each view's covariance of position and attitude, with the points and lenses marginalised out.
std::vector<Matrix6d> poseCovariances(const Block& block, const Progress& progress);

}  // namespace triptych::nav
