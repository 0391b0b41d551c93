#pragma once

#include <span>

#include "app/pipeline/stages/work.h"

namespace triptych::app {

struct Stage {
  const char* name;
  void (*run)(Work& work);
  /// The first settings that bear on it. The stages of the navigation are checkpointed together, under a key of those
  /// settings and the inputs' content, and are passed over if that is found.
  SettingRow::Stage settings;
  const char* timed_as;               ///< Under `seconds` in summary.json. Null for none.
  std::vector<JobPart::Stage> parts;  ///< Those of `--part` that run it.

  [[nodiscard]] bool isNavigation() const { return settings == SettingRow::Stage::kNavigation; }
};

/// In their order.
std::span<const Stage> stagesOfRun();

void importFlights(Work& work);
void findFeatures(Work& work);
void startEstimates(Work& work);
void matchOverlaps(Work& work);
void solveGraphs(Work& work);
void checkSolutions(Work& work);
void laySurface(Work& work);
void paintMosaics(Work& work);
void writeProject(Work& work);

/// Takes up the navigation of an earlier run, if one is remembered or checkpointed. Returns whether it did.
bool resumeNavigation(Work& work);
void checkpointNavigation(Work& work);

}  // namespace triptych::app
