#pragma once

#include "nav/job/progress.h"
#include "ui/document/open_flight.h"

/// Loads flights and projects for the views. These functions block, so call them from a worker.
namespace triptych::ui {

/// Opens flights or a project, with any results and unsaved edits. A flight's results go to `folder`, or if that is
/// empty to a folder of its name among the user's documents. An existing project of that flight there is reopened.
/// Throws if there is nothing to show.
SharedFlight openPaths(const std::vector<std::filesystem::path>& paths, const std::filesystem::path& folder,
                       Progress& progress, const app::Settings& first = {});

/// Reads a project afresh. `before` is what was shown until a run replaced its results.
SharedFlight openProject(const app::Project& project, bool with_results, const OpenFlight* before = nullptr);

std::filesystem::path projectsFolder();

}  // namespace triptych::ui
