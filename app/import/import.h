#pragma once

#include "app/flight/flight.h"
#include "app/project/settings.h"

namespace triptych::app {

/// Reads a recording in any known format, with the calibration that the settings give, if any. Throws `InputError`.
Flight importFlight(const fs::path& input, const Settings& settings = {});
/// A flight may be named by its `flight.yaml` too.
fs::path folderOf(const fs::path& input);

/// The true trajectory that lies beside a recording, if any, for display. It is kept out of `Flight` so that no
/// estimate can read it. Throws `InputError`.
nav::Trajectory importTruth(const fs::path& input);

}  // namespace triptych::app
