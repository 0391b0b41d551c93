#pragma once

#include "app/flight/flight.h"

namespace triptych::app {

/// Its log's channels, and the raw IMU's.
std::vector<std::string> channelsOf(const Flight& flight);
/// In order of time, on the flight's clock. It may read through a whole log. Throws `InputError`.
ChannelValues readChannel(const Flight& flight, const std::string& name);

}  // namespace triptych::app
