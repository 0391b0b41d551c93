#pragma once

#include "app/flight/flight.h"

namespace triptych::app {

bool isPhotoFolder(const fs::path& folder);
/// Times count from the first photo.
Flight readPhotoFolder(const fs::path& folder);

}  // namespace triptych::app
