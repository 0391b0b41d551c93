#pragma once

#include <map>

#include "app/flight/flight.h"
#include "app/project/settings.h"

namespace triptych::app {

/// What a table of survey poses says of a folder's images.
struct PoseTable {
  std::map<fs::path, Telemetry> poses;
  bool heights_have_datum = false;
};

/// Whether a file has columns for omega, phi and kappa.
bool isPoseTable(const fs::path& file);

/// Reads the table that `settings` names: a row for each image, with its position in a map's coordinates and its
/// omega, phi and kappa. Throws `InputError`.
PoseTable readPoseTable(const Settings& settings, const fs::path& folder, Findings& findings);

}  // namespace triptych::app
