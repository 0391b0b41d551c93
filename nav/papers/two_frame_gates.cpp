#include "nav/papers/two_frame_gates.h"

namespace triptych::nav {
namespace {

constexpr double kMostNoiseGain = 40;
constexpr double kMostMotionShare = 0.1;

using Eigen::ArrayXd;

ArrayXd sigmasOf(const MatrixXd& covariance) {
  return covariance.diagonal().array().abs().sqrt();
}

/// Each gate holds on all three axes.
double worst(const ArrayXd& values, int at) {
  return values.segment<3>(at).maxCoeff<Eigen::PropagateNaN>();
}

void checkDegeneracy(const TwoFrameSolution& solution, UpdateRecord& record) {
  const char* degenerate = "the fix is degenerate: the ground is too flat, or the view too narrow";
  const char* short_baseline = "the baseline is too short";
  const ArrayXd pose = sigmasOf(solution.second_covariance);
  const ArrayXd motion = sigmasOf(solution.covariance).tail<6>();
  const double pixel = 3 * solution.flow_sigma;
  const double height = std::abs(solution.height_m);
  const double hill = solution.relief_length_m;
  const double baseline = solution.poses.second_from_first.position.norm();
  record.check(Gate::atLeast("reciprocal condition", solution.reciprocal_condition, 1e-16), degenerate);
  record.check(Gate::atMost("position sigma over image noise", worst(pose, kPosition) / pixel / height, kMostNoiseGain),
               degenerate);
  record.check(Gate::atMost("three position sigmas (m)", 3 * worst(pose, kPosition), hill), degenerate);
  record.check(Gate::atMost("attitude sigma over image noise", worst(pose, kAttitude) / pixel, kMostNoiseGain),
               degenerate);
  record.check(Gate::atMost("three attitude sigmas (rad)", 3 * worst(pose, kAttitude), hill / height), degenerate);
  record.check(Gate::atMost("translation sigma over baseline", worst(motion, kPosition) / baseline, kMostMotionShare),
               short_baseline);
  record.check(
      Gate::atMost("rotation sigma over parallax", worst(motion, kAttitude) * height / baseline, kMostMotionShare),
      short_baseline);
}

void checkDivergence(const TwoFrameSolution& solution, const Matrix6d& prior, UpdateRecord& record) {
  const char* too_wide = "the prior is wider than the hills";
  const char* diverged = "the solution lies too far from where it began";
  const ArrayXd before = sigmasOf(prior);
  const ArrayXd moved = errorOf(solution.initial.worldFromSecond(), solution.poses.worldFromSecond()).array().abs();
  const ArrayXd moved_sigmas = moved / (before + sigmasOf(solution.second_covariance));
  const ArrayXd motion = errorOf(solution.initial.second_from_first, solution.poses.second_from_first).array().abs();
  const double height = std::abs(solution.height_m);
  const double hill = solution.relief_length_m;
  const double baseline = solution.poses.second_from_first.position.norm();
  record.innovation_m = moved.segment<3>(kPosition).matrix().norm();
  record.check(Gate::atMost("three prior position sigmas (m)", 3 * worst(before, kPosition), hill), too_wide);
  record.check(Gate::atMost("three prior attitude sigmas (rad)", 3 * worst(before, kAttitude), hill / height),
               too_wide);
  record.check(Gate::atMost("position change (sigmas)", worst(moved_sigmas, kPosition), 3), diverged);
  record.check(Gate::atMost("attitude change (sigmas)", worst(moved_sigmas, kAttitude), 3), diverged);
  record.check(Gate::atMost("translation change over baseline", worst(motion, kPosition) / baseline, kMostMotionShare),
               diverged);
  record.check(
      Gate::atMost("rotation change over parallax", worst(motion, kAttitude) * height / baseline, kMostMotionShare),
      diverged);
}

}  // namespace

UpdateRecord judgeTwoFrames(const TwoFrameSolution& solution, const Matrix6d& prior) {
  constexpr double kMostOutlierShare = 0.1;
  UpdateRecord record{.kind = Aid::kTerrain};
  if (!record.check(Gate::atLeast("features on the model", solution.features, TwoFrameSolution::kFewestFeatures),
                    "too few matched points lie on the terrain model"))
    return record;
  record.inliers = solution.features - solution.outliers_after;
  record.residual_px = solution.residual_px;
  for (const auto& [place, residual_m] : solution.residuals) record.residuals.push_back({place, residual_m});
  checkDegeneracy(solution, record);
  const char* outliers = "too many points miss the terrain model";
  record.check(Gate::atMost("outliers against those before", solution.outliers_after, solution.outliers_before),
               outliers);
  record.check(Gate::atMost("share of outliers", 1.0 * solution.outliers_after / solution.features, kMostOutlierShare),
               outliers);
  checkDivergence(solution, prior, record);
  record.accepted = record.reason.empty();
  return record;
}

}  // namespace triptych::nav
