#pragma once

#include "app/project/project.h"

namespace triptych::app {

/// The paths, with each folder that only holds two or more flight folders replaced by those, in order of name. The
/// parts of one video are replaced by their folder.
std::vector<fs::path> flightsAmong(const std::vector<fs::path>& paths);

/// The project that `path` names, with its results moved to `out` if that is given; nothing if `path` is a flight.
/// A folder may hold both. With `out`, it is then the flight that is meant.
std::optional<Project> projectNamedBy(const fs::path& path, const fs::path& out);

/// A project of one flight or more. Several are named after their flights, and those of one name are numbered. Throws
/// `InputError`.
Project newProject(const fs::path& folder, const std::vector<fs::path>& inputs);

}  // namespace triptych::app
