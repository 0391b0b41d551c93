#include "app/results/accuracy.h"

#include "app/results/verdict.h"

namespace triptych::app {
namespace {

constexpr double kCe90OfRms = 1.517;  // For a circular normal error.

/// By bisection. `share_beyond` must fall from 1 at zero to under 0.1 at `most`.
double distanceOf90(double most, const std::function<double(double)>& share_beyond) {
  constexpr int kSteps = 40;
  double least = 0;
  for (int step = 0; step < kSteps; ++step) {
    const double middle = (least + most) / 2;
    (share_beyond(middle) > 0.1 ? least : most) = middle;
  }
  return most;
}

double linearError90(const std::vector<double>& sigmas) {
  return distanceOf90(2 * std::ranges::max(sigmas), [&](double distance) {
    double sum = 0;
    for (const double sigma : sigmas) sum += std::erfc(distance / (std::numbers::sqrt2 * sigma));
    return sum / static_cast<double>(sigmas.size());
  });
}

}  // namespace

// In polar coordinates of the whitened error, the share beyond r is the mean of exp(-r^2 / 2 s^2) over the directions,
// where s is the sigma along each.
double circularError90(std::span<const Matrix2d> covariances) {
  constexpr int kDirections = 12;
  std::vector<double> variances;
  for (const Matrix2d& covariance : covariances) {
    const double swing = std::hypot((covariance(0, 0) - covariance(1, 1)) / 2, covariance(0, 1));
    for (int i = 0; i < kDirections; ++i)
      variances.push_back(covariance.trace() / 2 + swing * std::cos(kPi * (i + 0.5) / kDirections));
  }
  return distanceOf90(3 * std::sqrt(std::ranges::max(variances)), [&](double radius) {
    double sum = 0;
    for (const double variance : variances) sum += std::exp(-square(radius) / (2 * variance));
    return sum / static_cast<double>(variances.size());
  });
}

Accuracy accuracyOf(const Results& results) {
  constexpr std::size_t kMostRows = 2000;
  const Solution& solution = results.solution;
  // With no positions, two control points cannot hold a similarity, let alone test it.
  if (results.trust.grade == Trust::Grade::kFailed || results.findings.has("too-little-control") ||
      !solution.world.isOnEarth())
    return {};
  const bool is_by_frame = solution.filtered.empty() && solution.frames.size() == solution.best.size();
  std::vector<Matrix2d> covariances;
  std::vector<double> heights;
  for (std::size_t i = 0; i < solution.best.size(); i += 1 + solution.best.size() / kMostRows) {
    if (is_by_frame && solution.frames[i].status == FrameStatus::kRejected) continue;
    covariances.emplace_back(solution.best[i].position_covariance.topLeftCorner<2, 2>());
    heights.push_back(solution.best[i].positionSigma().z());
  }
  if (covariances.empty()) return {};
  double across_m = kCe90OfRms * solution.refinement.disagreement_m;
  double height_m = 0;
  for (const Check& check : results.trust.checks) {
    if (check.passed()) continue;
    across_m = std::max(across_m, kCe90OfRms * check.across_m);
    height_m = std::max(height_m, kLe90OfSigma * check.height_m);
  }
  Accuracy accuracy{std::hypot(circularError90(covariances), across_m), std::hypot(linearError90(heights), height_m)};
  if (results.mosaic)
    accuracy.mosaic_ce90_m = std::hypot(kCe90OfRms * results.mosaic->sigma_m, results.mosaic->gsd_m, across_m);
  // Nothing is more accurate than the control that it could not be fitted to.
  const ControlErrors control(solution.refinement.control, nav::GroundPointFit::Use::kControl);
  for (std::optional<double>* ce90_m : {&accuracy.track_ce90_m, &accuracy.mosaic_ce90_m}) {
    if (*ce90_m) *ce90_m = std::max(**ce90_m, kCe90OfRms * control.across_m);
  }
  accuracy.track_le90_m = std::max(accuracy.track_le90_m, std::optional(kLe90OfSigma * control.height_m.value_or(0)));
  return accuracy;
}

}  // namespace triptych::app
