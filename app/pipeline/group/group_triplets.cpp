#include "app/pipeline/group/group_triplets.h"

#include <fmt/core.h>

#include "app/pipeline/matching/triplet_checks.h"
#include "app/settings/vehicle_names.h"
#include "nav/job/codes.h"

namespace triptych::app {

SortedTriplets sortTriplets(const std::vector<NamedTriplet>& triplets, const std::vector<std::string>& names,
                            std::span<const Solution* const> solutions) {
  const auto indexOf = [&](const std::string& name) {
    return static_cast<int>(std::ranges::find(names, name) - names.begin());
  };
  const FramesOfVehicle frames_of = [&](const std::string& name) {
    return indexOf(name) < std::ssize(names) ? &solutions[indexOf(name)]->frames : nullptr;
  };
  SortedTriplets sorted;
  for (const NamedTriplet& named : triplets) {
    if (const auto fault = faultOfFrames(named, frames_of)) {
      sorted.refused.emplace_back(named, fault->remarks.at(0));
      continue;
    }
    nav::SharedTriplet frames;
    std::ranges::transform(inOrderOfTime(named, frames_of), frames.begin(), [&](const NamedFrame& frame) {
      return nav::FrameOfVehicle{indexOf(frame.vehicle), frame.frame};
    });
    if (std::ranges::count(sorted.usable, frames) == 0) sorted.usable.push_back(frames);
  }
  return sorted;
}

void noteNamedTriplets(const std::vector<std::pair<NamedTriplet, std::string>>& refused, std::deque<FlightRun>& runs) {
  for (FlightRun& run : runs) {
    Results& results = run.results();
    for (const auto& [frames, reason] : refused) {
      if (frames[2].vehicle != results.name) continue;
      nav::UpdateRecord& record = results.solution.updates.emplace_back(
          nav::UpdateRecord{.t = run.flight().endTime(), .kind = nav::Aid::kCooperative, .reason = reason});
      for (const auto& [vehicle, frame] : frames) {
        record.vehicles.push_back(vehicle);
        record.frames.push_back(frame);
      }
    }
    for (const nav::UpdateRecord& record : results.solution.updates) {
      const std::optional<NamedTriplet> frames = namedFramesOf(record);
      if (frames && !record.accepted && isAmong(*frames, run.plan().shared_triplets))
        results.findings.warn(kTripletRefused, phrase("Triplet {} was refused, because {}. It changed nothing.",
                                                      toText(*frames), record.reason));
    }
  }
}

}  // namespace triptych::app
