#pragma once

#include "app/project/project.h"

/// A project of several flights, each of which is a vehicle.
namespace triptych::app {

/// Lays `adjust` over one vehicle's settings, or with no name over those of all. Throws `InputError`.
void adjustSettings(Project& project, const std::string& vehicle, const std::function<void(Settings&)>& adjust);

/// With no name, the project as it is. Throws an `InputError` that names `--vehicle`.
Project focusedOn(const Project& project, const std::string& vehicle);

/// The project, with that vehicle in focus, if the path is one vehicle's folder of results. Throws `InputError`.
std::optional<Project> projectOfVehicleFolder(const fs::path& path);

}  // namespace triptych::app
