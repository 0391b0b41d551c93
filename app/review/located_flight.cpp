#include "app/review/located_flight.h"

#include "app/import/import.h"
#include "app/pipeline/plan/plan.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {

LocatedFlight::LocatedFlight(const Project& project)
    : recording(importFlight(project)),
      results(loadResults(project)),
      terrain(makePlan(recording, project, recording.findings).terrain),
      locator(recording, results.solution, terrain) {
  results.solution.clock = recording.clock();  // Results of format 1 have none.
}

}  // namespace triptych::app
