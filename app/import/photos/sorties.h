#pragma once

#include "app/flight/flight.h"

namespace triptych::app {

/// Parts photos into sorties: by their cameras, by long pauses, and where no one aircraft could have taken them all.
/// Sorties that were flown at once are laid end to end in time. `cameras` names each frame's camera.
void partIntoSorties(const std::vector<std::string>& cameras, Flight& flight);

}  // namespace triptych::app
