#pragma once

#include "app/pipeline/plan/plan.h"
#include "app/solution/solution.h"

namespace triptych::app {

/// The frames where their telemetry, or the IMU with its fixes, puts them. The relief is one point, at a rough level of
/// the ground. No frame has a pose if the flight has no place on Earth. Throws `InputError`.
Solution roughSolutionOf(const Flight& flight, const Plan& plan);

}  // namespace triptych::app
