#pragma once

#include "nav/graph/block.h"
#include "nav/graph/not_solved.h"
#include "nav/job/progress.h"

namespace triptych::nav {

struct AdjustmentOptions {
  double loss_sigmas = 2;  ///< An image point that misses by more than this begins to lose weight.
  bool refine_lenses = true;
  int iterations = 30;
  double image_scale = 1;          ///< How many times their declared sigmas the image points are taken to have.
  bool tests_calibration = false;  ///< Frees every part that is to be tested.
  double tolerance = 1e-5;         ///< It stops at a step that gains less than this share of the cost.
  double trust = 1e6;              ///< The first step is damped by one part in so many.
  bool uses_terrain = true;
};

/// Refines poses, tie points and lenses on the image points, with telemetry and control as robust priors.
/// Throws `Cancelled` if asked to stop, and `NotSolved` if the solver fails; the block is then unchanged.
void adjust(Block& block, const AdjustmentOptions& options, const Progress& progress);

}  // namespace triptych::nav
