#pragma once

#include "app/flight/flight.h"

namespace triptych::app {

/// Groups photos into sorties, splitting by camera, at long pauses, and where one aircraft could not have taken them
/// all. Simultaneous sorties are shifted in time to follow each other. `cameras` names each frame's camera.
void partIntoSorties(const std::vector<std::string>& cameras, Flight& flight);

}  // namespace triptych::app
