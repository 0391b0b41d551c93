#pragma once

#include "app/flight/flight.h"
#include "app/settings/options.h"

namespace triptych::app {

bool isFlightFolder(const fs::path& folder);
Flight readFlightFolder(const fs::path& folder, const Settings& settings);

}  // namespace triptych::app
