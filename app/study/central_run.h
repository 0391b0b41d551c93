#pragma once

#include "app/study/monte_carlo.h"
#include "app/study/simulated_vehicle.h"

namespace triptych::app {

/// Runs one centralised filter over all the flights of a run, on their GNSS fixes and on the triplets that another
/// method made, and accumulates its errors at `times`.
void navigateCentrally(std::span<const SimulatedFlight> flights, const StudyPlan& plan, const StudyMethod& method,
                       const std::vector<nav::SharedTriplet>& triplets, const std::vector<double>& times,
                       MethodErrors& errors, const Progress& progress);

}  // namespace triptych::app
