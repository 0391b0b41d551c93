#pragma once

#include "app/pipeline/plan/plan.h"
#include "app/results/results.h"

/// What each stage of a run decided, and why, for the log.
namespace triptych::app {

void logImport(const Flight& flight);
void logPlan(const Flight& flight, const Project& project, const Plan& plan);
void logNavigation(const Results& results);
void logRefinement(const Results& results);
void logMosaic(const Plan& plan, const Results& results);

}  // namespace triptych::app
