#pragma once

#include "app/flight/flight.h"

namespace triptych::app {

/// The folder may be `mav0` or the one that holds it.
bool isEuroc(const fs::path& folder);
Flight readEuroc(const fs::path& folder);

}  // namespace triptych::app
