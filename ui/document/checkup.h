#pragma once

#include "app/import/photos/gcp_file.h"
#include "mosaic/image/map_set.h"
#include "terrain/vector/vector_layer.h"
#include "ui/document/open_flight.h"

namespace triptych::ui {

/// The result of checking a recording against its settings without running it.
struct Checkup {
  struct Fault {
    QString option;  ///< The option to correct.
    QString message;
  };

  std::vector<app::Fact> facts;
  Findings findings;
  std::optional<Fault> fault;  ///< An error that would stop a run.
  std::shared_ptr<const terrain::HeightField> terrain;
  double terrain_sigma_m = 0;
  std::vector<app::SurveyedPoint> ground_points;
  std::shared_ptr<const mosaic::MapSet> basemap;  ///< The backdrop, or else the one that the aid uses.
  std::optional<Fault> basemap_fault;             ///< An error that would not stop a run.
  std::shared_ptr<const mosaic::MapSet> own_rasters;
  std::vector<terrain::VectorShape> own_shapes;
  std::optional<Fault> own_fault;
};

/// Opens the terrain model, the calibration and the basemap, and so blocks.
Checkup checkProject(const OpenFlight& flight, const app::Project& project);

}  // namespace triptych::ui
