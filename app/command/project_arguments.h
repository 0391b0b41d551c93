#pragma once

#include "app/results/results.h"

/// Builds a project from a command's path arguments. These functions throw `InputError`.
namespace triptych::app {

/// With no `out`, the input is a project.
Project projectToRun(const std::vector<fs::path>& inputs, const fs::path& out);

/// A project that has been run, and whether the arguments selected one of its vehicles.
struct NamedProject {
  Project project;
  bool names_vehicle = false;
};

/// A vehicle is named by `vehicle`, or by its folder among the results.
NamedProject projectWithResults(const fs::path& path, const std::string& vehicle);

}  // namespace triptych::app
