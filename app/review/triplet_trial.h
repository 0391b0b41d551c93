#pragma once

#include "app/pipeline/matching/triplet_tracks.h"
#include "app/solution/solution.h"
#include "nav/aids/loop/triplet_rating.h"
#include "nav/tracks/update_method.h"

namespace triptych::app {

/// The predicted effect of a loop closure on three frames.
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

/// Rates three frames, given in order of time, in the last one's world frame. `pairs` refers to them by `numbers`,
/// which ascend.
///
/// The predicted drop in sigma is approximate: results hold only each frame's marginal covariance, so a flight's errors
/// are assumed to grow from frame to frame by independent increments.
TripletPreview rateFrames(const nav::Triplet& numbers, const std::array<TrialFrame, 3>& frames, TripletPairs pairs,
                          const nav::TrackForm& form);

/// Orders by verdict, then by whether the sigma is at least halved, then by the number of common points.
bool ranksBefore(const TripletPreview& first, const TripletPreview& second);

}  // namespace triptych::app
