#pragma once

#include "app/pipeline/flight_run.h"

namespace triptych::app {

/// One flight's part in a survey.
struct Voyage {
  FlightRun* run = nullptr;
  const Navigated* filtered = nullptr;  ///< Where the smoother starts from.

  int first_lens = 0;
  std::map<int, int> views;  ///< By keyframe.
  std::vector<int> frames;   ///< Those of its chain's exposures.
  std::size_t first_ground_point = 0;
  std::map<std::size_t, std::string> closure_names;  ///< Of the survey's closures that it made.

  [[nodiscard]] const Job& job() const { return run->job(); }
  [[nodiscard]] const Solution& solution() const { return filtered->solution; }
  [[nodiscard]] const Handover& handover() const { return filtered->handover.value(); }
  [[nodiscard]] std::optional<int> viewOf(int frame) const {
    const auto found = views.find(frame);
    return found != views.end() ? std::optional(found->second) : std::nullopt;
  }
  [[nodiscard]] nav::Pose from(const nav::WorldFrame& world) const {
    return world.isOnEarth() ? solution().world.from(world) : nav::Pose();
  }
};

}  // namespace triptych::app
