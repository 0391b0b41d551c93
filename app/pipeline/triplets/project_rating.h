#pragma once

#include "app/flight/description.h"
#include "app/project/project.h"
#include "app/results/solution.h"
#include "nav/loops/triplet.h"

namespace triptych::app {

/// Rates any three frames of a project that has been run, in any order, against its solution. Nothing in the project
/// changes. The expected drop is an estimate: results hold each frame's own covariance, and errors are taken to have
/// grown from one frame to the next by independent steps.
nav::TripletRating rateTriplet(const Project& project, const Solution& solution, nav::Triplet frames);

std::vector<Fact> factsOf(const nav::TripletRating& rating);
/// The output of `triptych triplet --json`.
std::string describeAsJson(const nav::TripletRating& rating);

}  // namespace triptych::app
