#pragma once

#include "app/flight/flight.h"
#include "app/project/settings.h"

namespace triptych::app {

/// How the warning begins that a calibration makes needless.
constexpr const char* kNoFocalLength = "No focal length is tagged in ";

bool isPhotoFolder(const fs::path& folder);
/// Times count from the first photo.
Flight readPhotoFolder(const fs::path& folder);
/// Those images that the settings' table of poses names, with its poses in place of their tags'.
Flight readSurveyFrames(const fs::path& folder, const Settings& settings);

}  // namespace triptych::app
