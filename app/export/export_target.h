#pragma once

#include "app/export/export.h"
#include "app/pipeline/folder/project_inputs.h"

/// An export may replace the file that it names, unless that is an input or one of the project's own files. These
/// checks throw `InputError`.
namespace triptych::app {

/// The checks that do not need the flight to be read.
void checkTarget(const ExportFormat& format, const Project& project, const fs::path& file);
/// `files` are those that the export is about to write or remove.
void refuseProtected(const std::vector<fs::path>& files, const Project& project, const ProjectInputs& inputs);

/// A raster's sidecar files, which are replaced along with it: the world file and GDAL's .aux.xml.
std::vector<fs::path> companionsOf(const ExportFormat& format, const fs::path& file);
/// Unless the request overwrites, an existing file with a sidecar's name must really be such a sidecar.
void checkCompanions(const ExportFormat& format, const ExportRequest& request);

}  // namespace triptych::app
