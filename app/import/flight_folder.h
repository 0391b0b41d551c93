#pragma once

#include "app/flight/flight.h"

namespace triptych::app {

bool isFlightFolder(const fs::path& folder);
Flight readFlightFolder(const fs::path& folder);

}  // namespace triptych::app
