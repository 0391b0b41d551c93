#include "app/pipeline/stages/stages.h"

namespace triptych::app {

std::span<const Stage> stagesOfRun() {
  using Depends = SettingRow::Stage;
  using enum JobPart::Stage;
  // clang-format off
  static const std::array stages{
      Stage{"import",   importFlights,  Depends::kImport,     "import",     {kImport, kFeatures, kNavigation, kTiles}},
      Stage{"features", findFeatures,   Depends::kNavigation, "features",   {kFeatures, kNavigation}},
      Stage{"start",    startEstimates, Depends::kNavigation, "navigation", {kNavigation}},
      Stage{"overlaps", matchOverlaps,  Depends::kNavigation, "navigation", {kNavigation}},
      Stage{"solve",    solveGraphs,    Depends::kNavigation, "smoother",   {kNavigation}},
      Stage{"check",    checkSolutions, Depends::kNavigation, "smoother",   {kNavigation}},
      Stage{"grade",    gradeResults,   Depends::kMosaic,     "smoother",   {kNavigation, kTiles}},
      Stage{"surface",  laySurface,     Depends::kMosaic,     "mosaic",     {kNavigation, kTiles}},
      Stage{"mosaic",   paintMosaics,   Depends::kMosaic,     "mosaic",     {kNavigation, kTiles}},
      Stage{"write",    writeProject,   Depends::kNone,       nullptr,      {}}};
  // clang-format on
  return stages;
}

}  // namespace triptych::app
