#include "nav/graph/schedule.h"

#include <fmt/format.h>

#include "nav/graph/control_checks.h"
#include "nav/graph/imu_noise.h"
#include "nav/graph/linearisation.h"
#include "nav/graph/self_calibration.h"
#include "nav/graph/smoothed_track.h"
#include "nav/graph/split_halves.h"
#include "nav/graph/tie_points.h"
#include "nav/graph/triangulation.h"
#include "nav/solver/not_solved.h"

namespace triptych::nav {
namespace {

constexpr double kOutlierSigmas = 4;

AdjustmentOptions optionsOf(const FactorGraph& graph, bool tests_calibration = false) {
  if (!graph.hasImu()) {
    // Control and shared errors move a block along directions that its images do not hold, which damping would slow.
    const bool is_loose =
        std::ranges::any_of(graph.block.points, [](const TiePoint& point) { return point.control.has_value(); }) ||
        graph.block.namesGround() ||
        std::ranges::any_of(graph.block.views, [](const View& view) { return view.wander.has_value(); });
    // In a narrow view, the slightest bias of the points would drag every frame off its telemetry. So would a
    // vibration during the readout, which all of a frame's points share.
    constexpr double kBiasedImageScale = 4;
    const bool is_biased =
        graph.block.fits_readout_turns ||
        std::ranges::any_of(graph.block.views, [](const View& view) { return view.attitude_prior.lasts; });
    return {.iterations = 20,
            .image_scale = is_biased ? kBiasedImageScale : 1,
            .tests_calibration = tests_calibration,
            .tolerance = 1e-4,
            .trust = is_loose ? 1e10 : 1e7};
  }
  // The drifts that matter most are held a trillion times more weakly than two neighbouring nodes, so any damping
  // would stop them.
  return {.loss_sigmas = std::max(2.5, 3 * robustResidualScale(graph.block) / graph.image_scale),
          .iterations = 8,
          .image_scale = graph.image_doubt * graph.image_scale,
          .tests_calibration = tests_calibration,
          .tolerance = 1e-3,
          .trust = 1e16};
}

/// Returns whether it stood all but solved already.
bool solveOnce(FactorGraph& graph, const std::optional<AdjustmentOptions>& options, const Progress& progress) {
  constexpr double kSmallShare = 0.02;
  constexpr double kSmallCost = 5;
  if (!graph.hasImu() && graph.block.points.empty()) return true;  // Every view stands at its prior.
  relinearise(graph);
  GraphProblem problem(graph, options ? *options : optionsOf(graph));
  const auto [before, after] = problem.solve(progress);
  problem.copyTo(graph);
  return before - after < kSmallShare * after + kSmallCost;
}

void converge(FactorGraph& graph, const Progress& progress) {
  constexpr int kMostRounds = 10;
  for (int round = 0; round < kMostRounds; ++round) {
    // Only with an IMU to vouch for the poses do large residuals show noisy images, and not a wrong block.
    if (graph.hasImu()) graph.image_scale = std::max(robustResidualScale(graph.block), 1.0);
    dropOutliers(graph.block, kOutlierSigmas * graph.image_scale);
    if (solveOnce(graph, {}, progress)) return;
  }
  if (graph.hasImu()) throw NotSolved(fmt::format("it did not converge in {} rounds", kMostRounds));
}

/// A camera that turns during a slow rolling shutter shears and stretches each frame in its own way, which bends a
/// block. Where the images fit badly, each view gets that turn as an unknown, and keeps it if it mends the fit.
void tryReadoutTurns(FactorGraph& graph, const Progress& progress) {
  constexpr double kPoorFit = 1;
  constexpr double kMendedShare = 0.85;
  constexpr int kPasses = 2;  // Each brings back tracks that the last had to drop.
  const double fit = robustResidualScale(graph.block);
  if (fit < kPoorFit ||
      std::ranges::any_of(graph.block.views, [&](const View& view) { return graph.block.isNarrow(view); }))
    return;
  Block before = graph.block;
  graph.block.fits_readout_turns = true;
  for (Lens& lens : graph.block.lenses) lens.camera = lens.prior;  // It will have absorbed some of the turns.
  solveOnce(graph, AdjustmentOptions{.iterations = 20, .tolerance = 1e-4}, progress);
  dropOutliers(graph.block, kOutlierSigmas);
  if (robustResidualScale(graph.block) > kMendedShare * fit) {
    graph.block = std::move(before);
    return;
  }
  for (int pass = 0; pass < kPasses; ++pass) {
    solveAfresh(graph, progress);
    converge(graph, progress);
  }
}

/// Returns whether the weights change by much.
bool reweigh(FactorGraph& graph, const Progress& progress) {
  GraphProblem problem(graph, optionsOf(graph));
  bool has_changed = false;
  if (graph.hasImu()) {
    Posterior posterior(problem, {}, progress);
    for (std::size_t i = 0; i < graph.chains.size(); ++i)
      has_changed |= learnImuNoise(graph.chains[i], problem.leastSquares(), problem.imuFactors(i), posterior);
  }
  for (const auto& aid : graph.aids) has_changed |= aid->reweigh(graph.block, problem);
  return has_changed;
}

/// A terrain model is too rough to judge by. In a narrow view it would pass a wrong height off as a readout time.
std::vector<CalibrationEstimate> testCalibration(const FactorGraph& graph, const Progress& progress) {
  AdjustmentOptions options = optionsOf(graph, true);
  options.uses_terrain = false;
  GraphProblem problem(graph, options);
  return estimateCalibration(problem, progress);
}

/// Returns whether that frees or holds any part.
bool followAll(const std::vector<CalibrationEstimate>& estimates, FactorGraph& graph) {
  bool has_changed = false;
  for (const CalibrationEstimate& estimate : estimates) {
    has_changed |=
        follow(estimate, estimate.part >= CalibrationPart::kBoresight ? graph.mounts[estimate.owner].freedom
                                                                      : graph.block.lenses[estimate.owner].freedom);
  }
  return has_changed;
}

std::vector<CalibrationEstimate> calibrate(FactorGraph& graph, const Progress& progress) {
  constexpr double kWorthwhileShare = 0.97;
  const std::optional<double> rms_before = reprojectionRms(graph.block, graph.block.points);
  if (!graph.hasImu() && !rms_before) return {};
  std::vector<CalibrationEstimate> estimates = testCalibration(graph, progress);
  std::optional<Block> before = graph.hasImu() ? std::nullopt : std::optional(graph.block);
  if (!followAll(estimates, graph)) return estimates;
  // With no IMU the cameras' speeds are rough, so a part that lowers the residuals only slightly has shown nothing.
  if (before) solveOnce(graph, {}, progress);
  if (before && !(reprojectionRms(graph.block, graph.block.points) < kWorthwhileShare * *rms_before)) {
    graph.block = std::move(*before);
    for (Lens& lens : graph.block.lenses) lens.freedom.tested.clear();
    return testCalibration(graph, progress);
  }
  converge(graph, progress);
  takeValues(testCalibration(graph, progress), estimates);
  return estimates;
}

/// Returns whether any point holds the graph.
bool takeInControl(FactorGraph& graph, std::vector<GroundPointFit>& fits, const Progress& progress) {
  fits = screenMarks(graph.block, graph.ground_points);
  if (std::ranges::count(fits, GroundPointFit::Use::kControl, &GroundPointFit::use) == 0) return false;
  if (!graph.hasImu()) moveOntoControl(graph.block, graph.ground_points, fits);
  for (const auto& aid : graph.aids) aid->allowForControl(graph.block);
  addControl(graph, fits, optionsOf(graph), progress);
  converge(graph, progress);
  return true;
}

/// A solver can also come to rest where the images do not fit at all.
void checkFit(const FactorGraph& graph) {
  constexpr double kLargestResidual = 8;
  if (const double residual = robustResidualScale(graph.block); !(residual < kLargestResidual))
    throw NotSolved(fmt::format("the frames miss its solution by {:.0f} times their error", residual));
}

}  // namespace

void adjust(FactorGraph& graph, const AdjustmentOptions& options, const Progress& progress) {
  solveOnce(graph, options, progress);
}

// Tracks across a jump of a filter's, or under a wrong calibration, only fit once a first pass has mended that.
void solveAfresh(FactorGraph& graph, const Progress& progress) {
  for (int pass = graph.hasImu() ? 2 : 1; pass > 0; --pass) {
    placePoints(graph);
    solveOnce(graph, {}, progress);
  }
}

void diagnose(FactorGraph& graph, Progress& progress) {
  constexpr int kMostCalibrations = 3;
  // Faults are sought as if the calibration might be wrong too.
  for (const auto& aid : graph.aids) {
    if (aid->dropFaults(graph, optionsOf(graph, true), progress)) solveAfresh(graph, progress);
  }
  progress.advance();
  for (int pass = 0; graph.hasImu() && pass < kMostCalibrations && followAll(testCalibration(graph, progress), graph);
       ++pass)
    solveAfresh(graph, progress);
  progress.advance();
}

Solved solve(FactorGraph& graph, const std::vector<std::vector<double>>& times, Progress& progress) {
  constexpr int kMostWeighings = 8;
  converge(graph, progress);
  if (!graph.hasImu()) tryReadoutTurns(graph, progress);
  graph.tracks = std::vector<TiePoint>();
  progress.advance();
  int weighings = 0;
  for (; weighings < kMostWeighings && reweigh(graph, progress); ++weighings) {
    if (graph.hasImu()) {
      solveOnce(graph, {}, progress);  // The IMU's noise is learnt step by step.
    } else {
      converge(graph, progress);
    }
  }
  if (weighings > 0 && graph.hasImu()) converge(graph, progress);
  progress.advance();

  Solved result{.calibration = calibrate(graph, progress)};
  if (takeInControl(graph, result.ground_points, progress) && !result.calibration.empty())
    takeValues(testCalibration(graph, progress), result.calibration);
  checkFit(graph);
  progress.advance();

  const std::vector<int> counts = pointsPerView(graph.block);
  for (int i = 0; i < std::ssize(counts); ++i) {
    View& view = graph.block.views[i];
    // One that has lost its points comes back to its robust priors only slowly.
    if (view.has_telemetry && counts[i] == 0)
      view.world_from_camera = {graph.block.turnedPrior(i), graph.block.shiftedPrior(i)};
  }
  measureErrors(graph.block, graph.ground_points, result.ground_points);
  if (!graph.hasImu()) result.halves_apart_m = halvesApart(graph.block, optionsOf(graph), progress);
  AdjustmentOptions options = optionsOf(graph);
  options.considers_calibration = true;
  GraphProblem problem(graph, options);
  Posterior posterior(problem, {}, progress);
  for (std::size_t i = 0; i < graph.chains.size(); ++i)
    result.tracks.push_back(trackOf(graph, i, times[i], problem, posterior));
  for (int i = 0; !graph.hasImu() && i < std::ssize(graph.block.views); ++i) {
    const View& view = graph.block.views[i];
    Matrix6d covariance = posterior.covariance({problem.pose(i)});
    if (view.attitude_prior.lasts && !view.attitude_wander)
      covariance.diagonal().segment<3>(kAttitude).array() += square(view.attitude_prior.sigma_tilt);
    result.views.push_back({view.world_from_camera, covariance, view.motion});
  }
  progress.advance();
  return result;
}

}  // namespace triptych::nav
