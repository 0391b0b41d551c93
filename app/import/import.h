#pragma once

#include "app/flight/flight.h"

namespace triptych::app {

/// Reads a recording in any known format. Throws `InputError`.
Flight importFlight(const fs::path& input);

/// The true trajectory that lies beside a recording, if any, for display. It is kept out of `Flight` so that no
/// estimate can read it. Throws `InputError`.
nav::Trajectory importTruth(const fs::path& input);

}  // namespace triptych::app
