#include "app/pipeline/triplets/triplet_checks.h"

#include <fmt/format.h>

#include "nav/loops/triplet_update.h"

namespace triptych::app {

std::optional<nav::TripletRating> faultOfFrames(const nav::Triplet& triplet, std::span<const FrameResult> frames) {
  for (const int frame : triplet) {
    if (frame < 0 || frame >= std::ssize(frames)) {
      return nav::TripletRating::unusable(fmt::format("frame {} does not exist: the flight has {}, counted from 0",
                                                      frame, countOf(frames.size(), "frame")));
    }
    if (std::ranges::count(triplet, frame) > 1)
      return nav::TripletRating::unusable(
          fmt::format("frame {} is repeated: three different frames are needed", frame));
    if (frames[frame].status == FrameStatus::kRejected)
      return nav::TripletRating::unusable(fmt::format("frame {} was left out: {}", frame, frames[frame].note));
  }
  return std::nullopt;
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
    job.findings.warn(fmt::format("{} was refused, because {}. It changed nothing.", name, record.reason));
  } else if (rating.verdict == nav::TripletRating::Verdict::kWeak) {
    job.findings.warn(fmt::format("{} was used, but is weak: {}.", name, fmt::join(rating.remarks, "; and ")));
  }
}

}  // namespace triptych::app
