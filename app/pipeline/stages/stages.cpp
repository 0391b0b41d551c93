#include "app/pipeline/stages/stages.h"

namespace triptych::app {

std::span<const Stage> stagesOfRun() {
  using Depends = SettingRow::Stage;
  using enum JobPart::Stage;
  // clang-format off
  static const std::array stages{
      Stage{"import",   importFlights,  Depends::kImport,     "import",     {kImport, kFeatures, kNavigation, kSurface, kSeams, kTiles}},
      Stage{"features", findFeatures,   Depends::kNavigation, "features",   {kFeatures, kNavigation}},
      Stage{"start",    startEstimates, Depends::kNavigation, "navigation", {kNavigation}},
      Stage{"overlaps", matchOverlaps,  Depends::kNavigation, "navigation", {kNavigation}},
      Stage{"solve",    solveGraphs,    Depends::kNavigation, "smoother",   {kNavigation}},
      Stage{"check",    checkSolutions, Depends::kNavigation, "smoother",   {kNavigation}},
      Stage{"grade",    gradeResults,   Depends::kMosaic,     "smoother",   {kSurface, kSeams, kTiles}},
      Stage{"ground",   layGround,      Depends::kMosaic,     "surface",    {kSurface, kSeams, kTiles}},
      Stage{"surface",  measureSurface, Depends::kMosaic,     "surface",    {kSurface, kSeams, kTiles}},
      Stage{"mosaic",   paintMosaics,   Depends::kMosaic,     "mosaic",     {kSeams, kTiles}},
      Stage{"write",    writeProject,   Depends::kNone,       nullptr,      {}}};
  // clang-format on
  return stages;
}

}  // namespace triptych::app
