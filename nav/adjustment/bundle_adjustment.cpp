#include "nav/adjustment/bundle_adjustment.h"

#include "nav/adjustment/self_calibration.h"

namespace triptych::nav {

void adjust(Block& block, const AdjustmentOptions& options, const Progress& progress) {
  if (block.points.empty()) return;
  BlockProblem problem(block, options);
  problem.solve(progress);
  problem.copyTo(block);
}

std::vector<Matrix6d> poseCovariances(const Block& block, const Progress& progress) {
  BlockProblem problem(block, {});
  Posterior posterior(problem, {}, progress);
  std::vector<Matrix6d> covariances;
  for (int view = 0; view < std::ssize(block.views); ++view)
    covariances.emplace_back(posterior.covariance({problem.pose(view)}));
  return covariances;
}

std::vector<CalibrationEstimate> calibrateLenses(Block& block, const Progress& progress) {
  const auto estimate = [&] {
    BlockProblem problem(block, {.tests_calibration = true});
    return estimateCalibration(problem, progress);
  };
  if (block.points.empty()) return {};
  std::vector<CalibrationEstimate> estimates = estimate();
  bool has_changed = false;
  for (const CalibrationEstimate& part : estimates) has_changed |= follow(part, block.lenses[part.owner].freedom);
  if (!has_changed) return estimates;
  adjust(block, {.iterations = 15}, progress);
  takeValues(estimate(), estimates);
  return estimates;
}

}  // namespace triptych::nav
