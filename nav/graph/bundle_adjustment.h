#pragma once

#include "nav/graph/block.h"
#include "nav/job/progress.h"
#include "nav/solver/not_solved.h"

namespace triptych::nav {

struct AdjustmentOptions {
  double loss_sigmas = 2;  ///< The scale of the Cauchy loss on reprojection residuals, in sigmas.
  bool refine_lenses = true;
  int iterations = 30;
  double image_scale = 1;          ///< The factor by which the image points' declared sigmas are inflated.
  bool tests_calibration = false;  ///< Frees every calibration parameter that is to be tested.
  double tolerance = 1e-5;         ///< It stops at a step that gains less than this share of the cost.
  double trust = 1e6;              ///< The initial trust-region radius: the inverse of the first step's damping.
  bool uses_terrain = true;
  /// For covariances alone: the calibration that is held keeps some uncertainty, as consider parameters.
  bool considers_calibration = false;
};

/// Bundle adjustment: refines poses, tie points and intrinsics, with telemetry and control as robust priors.
/// Throws `Cancelled` if asked to stop, and `NotSolved` if the solver fails; the block is then unchanged.
void adjust(Block& block, const AdjustmentOptions& options, const Progress& progress);

}  // namespace triptych::nav
