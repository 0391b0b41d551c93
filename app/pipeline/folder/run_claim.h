#pragma once

#include <set>

#include "app/output/claim.h"
#include "app/pipeline/folder/project_inputs.h"

namespace triptych::app {

/// Whether a folder's existing results belong to a project.
enum class Tenancy {
  kFree,           ///< There is no project, and no record of one.
  kOwn,            ///< The results are of its flights, judged by their paths or their content.
  kOwnButChanged,  ///< It has been moved, and up to a quarter of its flights' files differ.
  kOthers,
  kMovedBesideOthers
};

/// Reads the flights, if they no longer lie where they did. Throws `InputError` if they cannot be read, or `Cancelled`.
Tenancy tenancyOf(const Project& project, const Progress& progress = {});

/// What a run of the project may write, given the kinds of its frames' sensors.
Claim claimOf(const Project& project, Tenancy tenancy, const ProjectInputs& inputs, bool overwrites,
              const std::set<std::string>& kinds = {});
FolderRecord recordOf(const Project& project, const ProjectInputs& inputs);

/// Whether a project file, or an autosave, names these flights.
bool holdsProjectOf(const fs::path& file, const std::vector<fs::path>& inputs);

/// Copies the project to another folder, with its results if it is asked to. Throws as `checkClaim` does.
void copyProject(const Project& project, const fs::path& folder, bool with_results, bool overwrites);

}  // namespace triptych::app
