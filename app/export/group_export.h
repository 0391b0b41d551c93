#pragma once

#include "app/export/export.h"

namespace triptych::app {

/// Whether the format is exported once per vehicle. The mosaic and the report are shared by all vehicles.
bool isOfOneVehicle(const std::string& format);

/// `track.gpx` becomes `track-leader.gpx`.
fs::path fileForVehicle(const fs::path& file, const std::string& vehicle);

/// Exports a shared format once, and any other once per vehicle, appending the paths to `written`. Throws as
/// `exportResults` does, and writes nothing unless the request is valid for every vehicle.
Findings exportForAll(const Project& project, const ExportRequest& request, Progress& progress,
                      std::vector<std::string>& written);

}  // namespace triptych::app
