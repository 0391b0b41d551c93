#pragma once

#include "app/simulate/scenario.h"

namespace triptych::app {

/// Where one vehicle's camera truly was.
struct Route {
  nav::WorldFrame world;
  std::vector<nav::Pose> cameras;
};

/// The ground that a scenario's routes see: from its orthophoto and its terrain model, and invented where it has
/// neither. Throws `InputError`.
mosaic::Landscape landscapeUnder(const Scenario& scenario, std::span<const Route> routes, std::uint64_t seed);

}  // namespace triptych::app
