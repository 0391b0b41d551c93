#pragma once

#include "nav/library/triptych/navigation.h"

namespace triptych::navigation {

/// Throws `std::invalid_argument`.
void checkFlight(const Flight& flight);

}  // namespace triptych::navigation
