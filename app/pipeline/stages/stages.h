#pragma once

#include <span>

#include "app/pipeline/stages/work.h"

namespace triptych::app {

struct Stage {
  const char* name;
  void (*run)(Work& work);
  /// The earliest group of settings that affects the stage. The navigation stages share one checkpoint, keyed by those
  /// settings and the inputs' content, and are skipped if it exists.
  SettingRow::Stage settings;
  const char* timed_as;               ///< Its key under `seconds` in summary.json, or null.
  std::vector<JobPart::Stage> parts;  ///< The values of `--part` that run this stage.

  [[nodiscard]] bool isNavigation() const { return settings == SettingRow::Stage::kNavigation; }
};

/// The stages of a run, in order.
std::span<const Stage> stagesOfRun();

void importFlights(Work& work);
void findFeatures(Work& work);
void startEstimates(Work& work);
void matchOverlaps(Work& work);
void solveGraphs(Work& work);
void checkSolutions(Work& work);
void gradeResults(Work& work);
void layGround(Work& work);
void measureSurface(Work& work);
void paintMosaics(Work& work);
void writeProject(Work& work);

/// Restores the navigation of an earlier run from memory or from a checkpoint. Returns whether it did.
bool resumeNavigation(Work& work);
void checkpointNavigation(Work& work);

}  // namespace triptych::app
