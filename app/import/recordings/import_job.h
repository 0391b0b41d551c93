#pragma once

#include "app/project/project_files.h"
#include "app/settings/options.h"
#include "nav/job/progress.h"

namespace triptych::app {

/// What an importer is given, beside its input.
struct ImportJob {
  const Settings& settings;
  std::filesystem::path keyframe_folder;  ///< Empty if there is no project.
  Progress* progress = nullptr;  ///< Keyframes are extracted only if this is set. Stored ones are read in any case.
};

}  // namespace triptych::app
