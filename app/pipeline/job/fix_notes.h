#pragma once

#include "app/pipeline/job/job.h"
#include "nav/maps/map_tie.h"

namespace triptych::app {

/// Warns of each map that gave no fix or stopped giving them, with the commonest reason.
void noteFixes(const Job& job, const Solution& solution);

/// Warns that a map fitted only far from where the position was thought to be.
void noteRecovery(const Job& job, const nav::MapRecovery& recovery);

/// For a flight that has a place on Earth but no recorded height.
void noteGuessedHeights(const Job& job);

}  // namespace triptych::app
