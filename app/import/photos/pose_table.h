#pragma once

#include <map>

#include "app/flight/flight.h"
#include "app/import/tables/table_layout.h"
#include "app/settings/options.h"

namespace triptych::app {

/// The camera poses (exterior orientations) that a table gives for a folder's images.
struct PoseTable {
  struct Pose {
    Telemetry telemetry;  ///< Its attitude is valid only if `sigma_heading` is set.
    bool has_height = true;
    std::optional<double> time_s;
  };
  std::map<fs::path, Pose> poses;
  bool heights_have_datum = false;
  bool keeps_others = false;  ///< Whether images missing from the table are used too, with their own tags.
};

/// Whether a file is a geo.txt, or has columns for an image and its position.
bool isPoseTable(const fs::path& file);

/// Reads the table that `settings` names, using the `declared` layout if one is given. Throws `InputError`.
PoseTable readPoseTable(const Settings& settings, const std::optional<TableLayout>& declared, const fs::path& folder,
                        Findings& findings);

}  // namespace triptych::app
