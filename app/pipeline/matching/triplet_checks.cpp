#include "app/pipeline/matching/triplet_checks.h"

#include <fmt/format.h>

#include "app/settings/vehicle_names.h"
#include "nav/aids/loop/triplet_update.h"
#include "nav/job/codes.h"

namespace triptych::app {

namespace {

std::optional<nav::TripletRating> faultOfFrame(const std::string& name, int frame, bool is_repeated,
                                               std::span<const FrameResult> frames) {
  const auto fault = [&](const std::string& why) { return nav::TripletRating::unusable("frame " + name + " " + why); };
  if (frame < 0 || frame >= std::ssize(frames))
    return fault(fmt::format("does not exist: the flight has {}, counted from 0", countOf(frames.size(), "frame")));
  if (is_repeated) return fault("is repeated: three different frames are needed");
  if (frames[frame].status == FrameStatus::kRejected) return fault("was left out: " + frames[frame].note);
  return std::nullopt;
}

}  // namespace

std::optional<nav::TripletRating> faultOfFrames(const nav::Triplet& triplet, std::span<const FrameResult> frames) {
  for (const int frame : triplet) {
    if (auto fault = faultOfFrame(std::to_string(frame), frame, std::ranges::count(triplet, frame) > 1, frames))
      return fault;
  }
  return std::nullopt;
}

std::optional<nav::TripletRating> faultOfFrames(const NamedTriplet& triplet, const FramesOfVehicle& frames_of) {
  for (const NamedFrame& named : triplet) {
    const std::vector<FrameResult>* frames = frames_of(named.vehicle);
    if (frames == nullptr) return nav::TripletRating::unusable(named.vehicle + " is solved alone");
    if (auto fault = faultOfFrame(fmt::format("{}:{}", named.vehicle, named.frame), named.frame,
                                  std::ranges::count(triplet, named) > 1, *frames))
      return fault;
  }
  return std::nullopt;
}

NamedTriplet inOrderOfTime(NamedTriplet triplet, const FramesOfVehicle& frames_of) {
  std::ranges::stable_sort(triplet, {},
                           [&](const NamedFrame& named) { return frames_of(named.vehicle)->at(named.frame).t; });
  return triplet;
}

std::vector<nav::Triplet> usableTriplets(const Job& job, Solution& solution) {
  std::vector<nav::Triplet> usable;
  for (const nav::Triplet& triplet : job.plan.triplets) {
    if (const auto fault = faultOfFrames(triplet, solution.frames)) {
      const bool has_time = triplet[2] >= 0 && triplet[2] < std::ssize(solution.frames);
      solution.updates.push_back(
          nav::refusalOf(triplet, has_time ? solution.frames[triplet[2]].t : job.flight.endTime(), *fault));
      noteTriplet(job, solution.updates.back(), *fault);
    } else if (std::ranges::count(usable, triplet) == 0) {
      usable.push_back(triplet);
    }
  }
  return usable;
}

void noteTriplet(const Job& job, const nav::UpdateRecord& record, const nav::TripletRating& rating) {
  const std::string name = fmt::format("Triplet {}", fmt::join(record.frames, ","));
  if (!record.accepted) {
    job.findings.warn(kTripletRefused, phrase("{} was refused, because {}. It changed nothing.", name, record.reason));
  } else if (rating.verdict == nav::TripletRating::Verdict::kWeak) {
    job.findings.warn(kTripletWeak, phrase("{} was used, but is weak: {}.", name, fmt::join(rating.remarks, "; and ")));
  }
}

}  // namespace triptych::app
