#pragma once

#include "app/project/project.h"

namespace triptych::app {

/// Copies a project with its results into a folder within its own, where later runs leave it alone. Returns that
/// folder. Throws `InputError`.
fs::path keepRun(const Project& project, const std::string& name, bool overwrites);
/// Their folders, in order of name.
std::vector<fs::path> keptRuns(const Project& project);

}  // namespace triptych::app
