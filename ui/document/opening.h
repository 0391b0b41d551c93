#pragma once

#include "nav/job/progress.h"
#include "ui/document/open_flight.h"

/// From paths to what the views show. These block, and so belong in a worker.
namespace triptych::ui {

/// Opens flights or a project, with its results and its unsaved edits, if it has any. A flight's results go to
/// `folder`, or if that is empty to a folder of its name among the user's documents; a project of that flight which is
/// there already is taken up again. Throws if there is nothing to show.
SharedFlight openPaths(const std::vector<std::filesystem::path>& paths, const std::filesystem::path& folder,
                       Progress& progress, const app::Settings& first = {});

/// Reads a project afresh. `before` is what was shown until a run replaced its results.
SharedFlight openProject(const app::Project& project, bool with_results, const OpenFlight* before = nullptr);

std::filesystem::path projectsFolder();

}  // namespace triptych::ui
