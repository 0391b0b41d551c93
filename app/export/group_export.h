#pragma once

#include "app/export/export.h"

namespace triptych::app {

/// Whether each of several vehicles has a file of its own in a format. They share the mosaic and the report.
bool isOfOneVehicle(const std::string& format);

/// `track.gpx` becomes `track-leader.gpx`.
fs::path fileForVehicle(const fs::path& file, const std::string& vehicle);

/// Exports what the vehicles share once, and anything else for each of them. `written` gains the files. Throws as
/// `exportResults` does, and writes nothing if the request does not suit them all.
Findings exportForAll(const Project& project, const ExportRequest& request, Progress& progress,
                      std::vector<std::string>& written);

}  // namespace triptych::app
