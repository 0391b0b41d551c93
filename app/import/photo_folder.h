#pragma once

#include "app/flight/flight.h"

namespace triptych::app {

/// How the warning begins that a calibration makes needless.
constexpr const char* kNoFocalLength = "No focal length is tagged in ";

bool isPhotoFolder(const fs::path& folder);
/// Times count from the first photo.
Flight readPhotoFolder(const fs::path& folder);

}  // namespace triptych::app
