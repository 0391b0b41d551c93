#pragma once

#include "app/pipeline/flight/flight_run.h"
#include "app/pipeline/matching/tie_tracks.h"

namespace triptych::app {

/// One flight's part in a factor graph.
struct GraphPart {
  FlightRun* run = nullptr;
  const Navigated* filtered = nullptr;  ///< With an IMU: where the graph starts from.
  std::optional<std::size_t> chain;
  int first_lens = 0;
  int first_mount = 0;
  std::map<int, int> views;  ///< By keyframe.
  std::vector<int> frames;   ///< Those that get a pose: its chain's exposures, or else all.
  std::size_t first_ground_point = 0;
  std::map<std::size_t, std::string> closure_names;  ///< Of the graph's loop closures that it made.
  std::vector<PairResult> overlaps;                  ///< Those that the filter did not match.

  [[nodiscard]] const Job& job() const { return run->job(); }
  /// The filter's.
  [[nodiscard]] const Solution& solution() const { return filtered->solution; }
  [[nodiscard]] const Handover& handover() const { return filtered->handover.value(); }
  [[nodiscard]] std::optional<int> viewOf(int frame) const {
    const auto found = views.find(frame);
    return found != views.end() ? std::optional(found->second) : std::nullopt;
  }
  [[nodiscard]] ViewOfFrame viewFinder() const {
    return [this](int frame) { return viewOf(frame); };
  }
  [[nodiscard]] bool owns(const nav::View& view) const {
    return view.lens >= first_lens && view.lens - first_lens < std::ssize(job().flight.lenses);
  }
  /// Takes the graph's world to that of its results.
  [[nodiscard]] nav::Pose from(const nav::WorldFrame& world) const {
    return chain && world.isOnEarth() ? solution().world.from(world) : nav::Pose();
  }
};

}  // namespace triptych::app
