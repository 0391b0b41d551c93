#pragma once

#include <map>

#include "app/flight/flight.h"
#include "app/import/tables/table_layout.h"
#include "app/settings/options.h"

namespace triptych::app {

/// What a table of poses says of a folder's images.
struct PoseTable {
  struct Pose {
    Telemetry telemetry;  ///< With no attitude unless it has a `sigma_heading`.
    bool has_height = true;
  };
  std::map<fs::path, Pose> poses;
  bool heights_have_datum = false;
  bool keeps_others = false;  ///< Whether images that it does not name are frames too, with their own tags.
};

/// Whether a file is a geo.txt, or has columns for an image and its position.
bool isPoseTable(const fs::path& file);

/// Reads the table that `settings` names, as `declared` lays it out if that is given. Throws `InputError`.
PoseTable readPoseTable(const Settings& settings, const std::optional<TableLayout>& declared, const fs::path& folder,
                        Findings& findings);

}  // namespace triptych::app
