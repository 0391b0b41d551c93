#include "nav/smoother/smoother.h"

#include <fmt/core.h>

#include "nav/adjustment/control_checks.h"
#include "nav/adjustment/self_calibration.h"
#include "nav/smoother/closure_checks.h"
#include "nav/smoother/gnss_integrity.h"
#include "nav/smoother/inertial_leg.h"
#include "nav/smoother/smoothed_track.h"
#include "nav/smoother/survey_points.h"

namespace triptych::nav {
namespace {

constexpr double kSurveyOutlierSigmas = 4;

/// The drifts that matter most are held a trillion times more weakly than two neighbouring nodes, so any damping
/// would stop them.
AdjustmentOptions optionsOf(const Survey& survey, bool tests_calibration = false) {
  return {.loss_sigmas = std::max(2.5, 3 * usualMiss(survey.block) / survey.image_scale),
          .iterations = 8,
          .image_scale = survey.image_scale,
          .tests_calibration = tests_calibration,
          .tolerance = 1e-3,
          .trust = 1e16};
}

void relinearise(Survey& survey) {
  for (Chain& chain : survey.chains) {
    placeNodes(survey.world, chain);
    for (const Exposure& exposure : chain.exposures) {
      if (!exposure.view) continue;
      View& view = survey.block.views[*exposure.view];
      view.motion =
          motionOf(chain, chain.nodes[nodeBefore(chain, exposure.t + chain.time_offset_s)], view.world_from_camera);
    }
  }
  for (const Closure& closure : survey.closures)
    survey.block.views[closure.twin].motion = survey.block.views[closure.view].motion;
  standOnTerrain(survey);
}

/// Returns whether it stood all but solved already.
bool solveOnce(Survey& survey, const Progress& progress) {
  constexpr double kSmallShare = 0.02;
  constexpr double kSmallCost = 5;
  relinearise(survey);
  SurveyProblem problem(survey, optionsOf(survey));
  const auto [before, after] = problem.solve(progress);
  problem.copyTo(survey);
  return before - after < kSmallShare * after + kSmallCost;
}

/// Tracks across a jump of the filter's, or under a wrong calibration, only fit once the first pass has mended that.
void solveAfresh(Survey& survey, const Progress& progress) {
  for (int pass = 0; pass < 2; ++pass) {
    placePoints(survey);
    solveOnce(survey, progress);
  }
}

/// Fixes are judged without the closures, which may be wrong, and as if the calibration might be.
bool dropFaultyFixes(Survey& survey, const Progress& progress) {
  constexpr std::size_t kMostOfThem = 10;
  SurveyProblem problem(survey, optionsOf(survey, true));
  bool has_any = false;
  for (std::size_t i = 0; i < survey.chains.size(); ++i) {
    if (survey.chains[i].fixes.empty()) continue;
    std::set<ceres::ResidualBlockId> left_out = problem.closureTerms();
    for (const SurveyProblem::Added& fix : problem.termsOf(i).fixes) left_out.insert(fix.id);
    const std::size_t before = survey.chains[i].fixes.size();
    has_any |= dropFaultySpans(survey.chains[i], problem.termsOf(i), Posterior(problem, left_out, progress));
    // Only a stretch in which all agree shows that it is the fixes that are wrong, and not the rest.
    if (kMostOfThem * survey.chains[i].fixes.size() < before)
      throw NotSolved("the GNSS fixes disagree with the rest of the flight nearly throughout");
  }
  return has_any;
}

/// A terrain model is too rough to judge by. In a narrow view it would pass a wrong height off as a readout time.
std::vector<CalibrationEstimate> testCalibration(Survey survey, const Progress& progress) {
  for (TiePoint& point : survey.block.points) {
    if (point.control && survey.terrain_of_view[point.seen.back().view] != nullptr &&
        point.control->shifts == std::vector{survey.terrain_shift} && !point.is_marked)
      point.control.reset();
  }
  SurveyProblem problem(survey, optionsOf(survey, true));
  return estimateCalibration(problem, progress);
}

/// Returns whether that frees or holds any part.
bool followAll(const std::vector<CalibrationEstimate>& estimates, Survey& survey) {
  bool has_changed = false;
  for (const CalibrationEstimate& estimate : estimates) {
    has_changed |=
        follow(estimate, estimate.part >= CalibrationPart::kBoresight ? survey.chains[estimate.owner].freedom
                                                                      : survey.block.lenses[estimate.owner].freedom);
  }
  return has_changed;
}

/// Variance components: a sensor's residuals are set against the share of them that the solution cannot take up.
/// Returns whether its noise changes by much.
bool learnImuNoise(Chain& chain, const SurveyProblem::Terms& terms, Posterior& posterior) {
  constexpr double kPriorFreedoms = 10;
  constexpr double kMuch = 1.2;
  Eigen::Array2d squares = Eigen::Array2d::Constant(kPriorFreedoms);
  Eigen::Array2d freedoms = squares;
  for (const LinearTerm& leg : terms.legs) {
    const VectorXd squared = leg.now().cwiseAbs2();
    const VectorXd free =
        1 - (leg.jacobian * posterior.covariance(leg.unknowns)).cwiseProduct(leg.jacobian).rowwise().sum().array();
    squares += Eigen::Array2d(squared.head<3>().sum(), squared.segment<6>(3).sum());
    freedoms += Eigen::Array2d(free.head<3>().sum(), free.segment<6>(3).sum());
  }
  const Eigen::Array2d before(chain.noise.gyro, chain.noise.accel);
  const Eigen::Array2d after = (before * (squares / freedoms.max(kPriorFreedoms)).sqrt()).max(1);
  if ((after / before).max(before / after).maxCoeff() < kMuch) return false;
  chain.noise = {after[0], after[1]};
  return true;
}

/// Returns whether the weights change by much.
bool reweigh(Survey& survey, const Progress& progress) {
  SurveyProblem problem(survey, optionsOf(survey));
  Posterior posterior(problem, {}, progress);
  bool has_changed = false;
  for (std::size_t i = 0; i < survey.chains.size(); ++i) {
    has_changed |= learnImuNoise(survey.chains[i], problem.termsOf(i), posterior);
    has_changed |= dropStrayFixes(survey.chains[i], problem.termsOf(i));
  }
  return has_changed;
}

void converge(Survey& survey, const Progress& progress) {
  constexpr int kMostRounds = 10;
  for (int round = 0; round < kMostRounds; ++round) {
    survey.image_scale = std::max(usualMiss(survey.block), 1.0);
    dropOutliers(survey.block, kSurveyOutlierSigmas * survey.image_scale);
    if (solveOnce(survey, progress)) return;
  }
  throw NotSolved(fmt::format("it did not converge in {} rounds", kMostRounds));
}

std::vector<GroundPointFit> takeInControl(Survey& survey, const Progress& progress) {
  std::vector<GroundPointFit> fits = screenMarks(survey.block, survey.ground_points);
  if (std::ranges::count(fits, GroundPointFit::Use::kControl, &GroundPointFit::use) == 0) return fits;
  // Control is good to centimetres, and so sees the error that a receiver's fixes share.
  for (Chain& chain : survey.chains) {
    if (!chain.fixes.empty())
      chain.gnss_shift =
          survey.block.addShift({chain.fixes[0].sigma_h_m, chain.fixes[0].sigma_h_m, chain.fixes[0].sigma_v_m});
  }
  addControl(
      survey.block, survey.ground_points, fits,
      [&](const AdjustmentOptions& /*usual*/) { return std::make_unique<SurveyProblem>(survey, optionsOf(survey)); },
      progress);
  converge(survey, progress);
  return fits;
}

/// A solver can also come to rest where the images do not fit at all.
void checkFit(const Survey& survey) {
  constexpr double kMostMiss = 8;
  if (const double miss = usualMiss(survey.block); !(miss < kMostMiss))
    throw NotSolved(fmt::format("the frames miss its solution by {:.0f} times their error", miss));
}

}  // namespace

void diagnose(Survey& survey, Progress& progress) {
  constexpr int kMostCalibrations = 3;
  solveAfresh(survey, progress);
  progress.advance();
  if (dropFaultyFixes(survey, progress)) solveAfresh(survey, progress);
  if (dropWrongClosures(survey, optionsOf(survey, true), progress)) solveAfresh(survey, progress);
  progress.advance();
  for (int pass = 0; pass < kMostCalibrations && followAll(testCalibration(survey, progress), survey); ++pass)
    solveAfresh(survey, progress);
  progress.advance();
}

Smoothed smooth(Survey& survey, const std::vector<std::vector<double>>& times, Progress& progress) {
  constexpr int kMostWeighings = 8;
  converge(survey, progress);
  progress.advance();
  for (int pass = 0; pass < kMostWeighings && reweigh(survey, progress); ++pass) solveOnce(survey, progress);
  converge(survey, progress);
  progress.advance();
  Smoothed result{.calibration = testCalibration(survey, progress)};
  if (followAll(result.calibration, survey)) {
    converge(survey, progress);
    takeValues(testCalibration(survey, progress), result.calibration);
  }
  result.ground_points = takeInControl(survey, progress);
  checkFit(survey);
  progress.advance();
  measureErrors(survey.block, survey.ground_points, result.ground_points);
  SurveyProblem problem(survey, optionsOf(survey));
  Posterior posterior(problem, {}, progress);
  for (std::size_t i = 0; i < survey.chains.size(); ++i)
    result.tracks.push_back(trackOf(survey, i, times[i], problem, posterior));
  progress.advance();
  return result;
}

}  // namespace triptych::nav
