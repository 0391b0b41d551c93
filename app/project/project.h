#pragma once

#include "app/files/text_file.h"
#include "app/project/settings.h"

namespace triptych::app {

constexpr const char* kProjectFile = "project.triptych";

/// A flight, how to process it, and the folder of its results.
struct Project {
  fs::path folder;
  fs::path input;
  Settings settings;
};

/// Whether a path is a project file, or a folder that holds one.
bool isProject(const fs::path& path);
/// From the file or its folder. Throws `InputError`.
Project loadProject(const fs::path& path);
/// The project that `path` names, with its results moved to `out` if that is given; nothing if `path` is a flight.
/// A folder may hold both. With `out`, it is then the flight that is meant.
std::optional<Project> projectNamedBy(const fs::path& path, const fs::path& out);
/// The project file's text. Paths are relative to the folder, so a project moves with its data.
std::string toProjectText(const Project& project);

/// The way from a folder, which need not exist yet, to a path.
fs::path relativeTo(const fs::path& folder, const fs::path& path);
/// The reverse.
fs::path resolvedFrom(const fs::path& folder, const fs::path& relative);

}  // namespace triptych::app
