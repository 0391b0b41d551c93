#pragma once

#include "app/pipeline/matching/triplet_tracks.h"
#include "app/solution/solution.h"
#include "nav/aids/loop/triplet_rating.h"
#include "nav/tracks/update_method.h"

namespace triptych::app {

/// What three frames would do as a loop.
struct TripletPreview {
  nav::Triplet frames{};
  nav::TripletRating rating;
  TripletPairs pairs;
  std::optional<Vector3d> correction_ned;  ///< How far the third frame would move, unless the triplet is unusable.
};

/// A frame that has a pose.
struct TrialFrame {
  const Solution* solution = nullptr;
  int frame = 0;

  [[nodiscard]] const FrameResult& result() const { return solution->frames[frame]; }
};

/// Rates frames that are in order of time, in the last one's world. The pairs call them by `numbers`, which rise.
///
/// The expected drop is an estimate: results hold each frame's own covariance, and a flight's errors are taken to have
/// grown from one frame to the next by independent steps.
TripletPreview rateFrames(const nav::Triplet& numbers, const std::array<TrialFrame, 3>& frames, TripletPairs pairs,
                          const nav::TrackForm& form);

/// Sound ones first, then those that gain much, then those with many points.
bool ranksBefore(const TripletPreview& first, const TripletPreview& second);

}  // namespace triptych::app
