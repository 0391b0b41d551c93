#pragma once

#include "app/pipeline/job/job.h"
#include "app/settings/vehicle_names.h"
#include "nav/tracks/triplet.h"

namespace triptych::app {

/// A rating with the fault, if the triplet names a frame twice, or one that does not exist or could not be used.
std::optional<nav::TripletRating> faultOfFrames(const nav::Triplet& triplet, std::span<const FrameResult> frames);

/// The plan's triplets that name three usable frames. Each of the others gets an update record and a warning.
std::vector<nav::Triplet> usableTriplets(const Job& job, Solution& solution);

/// Warns of a named triplet that was refused, or is weak.
void noteTriplet(const Job& job, const nav::UpdateRecord& record, const nav::TripletRating& rating);

/// Null for a vehicle that takes no part.
using FramesOfVehicle = std::function<const std::vector<FrameResult>*(const std::string& name)>;

std::optional<nav::TripletRating> faultOfFrames(const NamedTriplet& triplet, const FramesOfVehicle& frames_of);
/// The triplet must have no fault. Frames of one instant keep their order.
NamedTriplet inOrderOfTime(NamedTriplet triplet, const FramesOfVehicle& frames_of);

}  // namespace triptych::app
