#include "app/log/log.h"
#include "app/pipeline/checks/block_parts.h"
#include "app/pipeline/checks/checks.h"
#include "app/pipeline/checks/grade.h"
#include "app/pipeline/group/group_navigation.h"
#include "app/pipeline/job/stage_log.h"
#include "app/pipeline/photos/photo_estimation.h"
#include "app/pipeline/smoothing/inertial_estimation.h"
#include "app/pipeline/stages/stages.h"
#include "nav/solver/not_solved.h"

namespace triptych::app {
namespace {

/// A single filter processes its frames on one thread, so the other threads extract features while it runs.
bool findsFeaturesAlongside(const Work& work) {
  return work.output && work.runs.size() == 1 && work.runs.front().flight().hasImu();
}

/// Runs a step of each estimation. One that fails is dropped if it has a fallback, and otherwise the error propagates.
void forEachEstimation(Work& work, void (Estimation::*step)()) {
  for (std::unique_ptr<Estimation>& estimation : work.estimations) {
    try {
      std::invoke(step, *estimation);
    } catch (const nav::NotSolved& failure) {
      if (!estimation->fallBack(failure.what())) throw;
      estimation.reset();
    }
  }
  std::erase(work.estimations, nullptr);
}

void solveAgain(Work& work, FlightRun& run) {
  if (run.flight().hasImu()) {
    run.filterAlone();
    work.estimations = startFromFilters(work.runs);
  }
  if (!run.flight().hasImu()) work.estimations.push_back(startFromTelemetry(run));
  matchOverlaps(work);
  solveGraphs(work);
}

/// Checks a flight's solution, and solves it again with less freedom while the checks condemn it: first with its
/// calibration as it was stated, and then without its images. Vehicles that have corrected each other cannot be.
void checkAndStepDown(Work& work, FlightRun& run) {
  Solution& solution = run.results().solution;
  solution.refinement.checks = checksOn(run.job(), solution);
  if (!run.plan().followsFrames() || (run.flight().hasImu() && work.runs.size() > 1)) return;
  for (const FlightRun::Restraint restraint : {FlightRun::Restraint::kLens, FlightRun::Restraint::kTelemetry}) {
    const std::optional<std::string> reason = reasonToStepDown(run.job(), solution);
    if (!reason) return;
    const auto positions = std::ranges::find(solution.refinement.checks, "positions", &Check::name);
    const bool has_left_positions = positions != solution.refinement.checks.end() && !positions->passed();
    const double off_m = has_left_positions ? positions->across_m : 0;
    const bool drops_images = restraint == FlightRun::Restraint::kTelemetry;
    if ((drops_images && run.flight().hasImu() && !has_left_positions) || !run.restrain(restraint, *reason)) continue;
    solveAgain(work, run);
    if (drops_images) solution.refinement.disagreement_m = off_m;
    solution.refinement.checks = checksOn(run.job(), solution);
  }
}

}  // namespace

void findFeatures(Work& work) {
  if (findsFeaturesAlongside(work)) return;
  for (FlightRun& run : work.runs)
    run.job().library.inspectAll(work.progress, work.part ? work.part->share : mosaic::Share());
}

void startEstimates(Work& work) {
  const auto filter = [&] {
    for (FlightRun& run : work.runs) {
      run.calibrate();
      run.findStart();
    }
    work.runs.size() > 1 ? navigateTogether(work.runs) : work.runs.front().filterAlone();
  };
  findsFeaturesAlongside(work) ? work.runs.front().job().library.inspectAlongside(work.progress, filter) : filter();
  work.estimations = startFromFilters(work.runs);
  for (FlightRun& run : work.runs) {
    if (!run.flight().hasImu() && !run.flight().frames.empty()) work.estimations.push_back(startFromTelemetry(run));
  }
}

void matchOverlaps(Work& work) {
  forEachEstimation(work, &Estimation::matchOverlaps);
}

void solveGraphs(Work& work) {
  forEachEstimation(work, &Estimation::solve);
  work.estimations.clear();
}

void checkSolutions(Work& work) {
  for (FlightRun& run : work.runs) {
    checkAndStepDown(work, run);
    logNavigation(run.results());
    noteBlockParts(run.job(), run.results().solution);
    run.conclude();
    logRefinement(run.results());
  }
}

}  // namespace triptych::app
