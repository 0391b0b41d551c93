#pragma once

#include "app/flight/flight.h"
#include "app/project/settings.h"

namespace triptych::app {

bool isFlightFolder(const fs::path& folder);
Flight readFlightFolder(const fs::path& folder, const Settings& settings);

}  // namespace triptych::app
