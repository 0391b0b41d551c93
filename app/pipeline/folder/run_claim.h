#pragma once

#include "app/output/claim.h"
#include "app/pipeline/folder/project_inputs.h"

namespace triptych::app {

/// How a project stands to what its folder holds.
enum class Tenancy {
  kFree,           ///< There is no project, and no record of one.
  kOwn,            ///< Its flights are those of the folder's results, by their place or by their content.
  kOwnButChanged,  ///< It has been moved, and a lesser part of its flights' files differ.
  kOthers,
  kMovedBesideOthers
};

/// Reads the flights, if they no longer lie where they did. Throws `InputError` if they cannot be read, or `Cancelled`.
Tenancy tenancyOf(const Project& project, const Progress& progress = {});

/// What a run of the project may write.
Claim claimOf(const Project& project, Tenancy tenancy, const ProjectInputs& inputs, bool overwrites);
FolderRecord recordOf(const Project& project, const ProjectInputs& inputs);

/// Whether a project file, or an autosave, names these flights.
bool holdsProjectOf(const fs::path& file, const std::vector<fs::path>& inputs);

/// Copies the project to another folder, with its results if it is asked to. Throws as `checkClaim` does.
void copyProject(const Project& project, const fs::path& folder, bool with_results, bool overwrites);

}  // namespace triptych::app
