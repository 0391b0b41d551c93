#pragma once

#include "app/export/export.h"
#include "app/pipeline/folder/project_inputs.h"

/// An export may replace the file that it is told to, unless that is an input or the project's. These throw
/// `InputError`.
namespace triptych::app {

/// All that can be told without reading the flight.
void checkTarget(const ExportFormat& format, const Project& project, const fs::path& file);
/// Of the files that the export is about to write or remove.
void refuseProtected(const std::vector<fs::path>& files, const Project& project, const ProjectInputs& inputs);

/// What describes a raster from beside it, and so goes with it: a world file, and a GIS's notes.
std::vector<fs::path> companionsOf(const ExportFormat& format, const fs::path& file);
/// Unless the request overwrites, a file of such a name must be one of that kind.
void checkCompanions(const ExportFormat& format, const ExportRequest& request);

}  // namespace triptych::app
