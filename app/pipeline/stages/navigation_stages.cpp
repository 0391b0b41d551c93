#include "app/log/log.h"
#include "app/pipeline/group/group_navigation.h"
#include "app/pipeline/job/stage_log.h"
#include "app/pipeline/photos/photo_estimation.h"
#include "app/pipeline/smoothing/inertial_estimation.h"
#include "app/pipeline/stages/stages.h"
#include "nav/graph/not_solved.h"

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

}  // namespace

void findFeatures(Work& work) {
  if (findsFeaturesAlongside(work)) return;
  for (FlightRun& run : work.runs)
    run.job().library.inspectAll(work.progress, work.part ? work.part->share : mosaic::Share());
}

void startEstimates(Work& work) {
  const auto filter = [&] {
    for (FlightRun& run : work.runs) run.calibrate();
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
    logNavigation(run.results());
    run.conclude();
    logRefinement(run.results());
  }
}

}  // namespace triptych::app
