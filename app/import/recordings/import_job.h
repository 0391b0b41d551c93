#pragma once

#include "app/project/settings.h"
#include "nav/job/progress.h"

namespace triptych::app {

/// The folder of a project that holds the frames taken from a video or a bag.
constexpr const char* kKeyframeFolder = "keyframes";

/// What an importer is given, beside its input.
struct ImportJob {
  const Settings& settings;
  std::filesystem::path keyframe_folder;  ///< Empty if there is no project.
  Progress* progress = nullptr;           ///< Keyframes are written only with this. Otherwise they may be found there.
};

}  // namespace triptych::app
