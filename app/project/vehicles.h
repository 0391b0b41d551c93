#pragma once

#include "app/project/project.h"

/// A project of several flights, each of which is a vehicle.
namespace triptych::app {

/// Applies `adjust` to the named vehicle's settings, or to all if the name is empty. Throws `InputError`.
void adjustSettings(Project& project, const std::string& vehicle, const std::function<void(Settings&)>& adjust);

/// The project with that vehicle in focus, or unchanged if the name is empty. Throws an `InputError` that names
/// `--vehicle`.
Project focusedOn(const Project& project, const std::string& vehicle);

/// The project, with that vehicle in focus, if the path is one vehicle's folder of results. Throws `InputError`.
std::optional<Project> projectOfVehicleFolder(const fs::path& path);

}  // namespace triptych::app
