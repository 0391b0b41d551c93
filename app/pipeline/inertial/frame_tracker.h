#pragma once

#include "app/pipeline/job/job.h"
#include "mosaic/matching/track_builder.h"
#include "nav/tracks/reprojection_model.h"

namespace triptych::app {

/// Matches each new frame to those in the filter's window, where the filter predicts, and turns the matches into
/// tracks.
class FrameTracker {
 public:
  explicit FrameTracker(const Job& job) : job_(job) {}

  /// The tracks that end in the filter's newest pose. `scene_depth` is the usual distance of recent landmarks.
  nav::Tracks track(const nav::Filter& filter, std::optional<double> scene_depth);
  [[nodiscard]] std::optional<nav::Plane> planeSeenFrom(const nav::Filter& filter, int frame,
                                                        std::optional<double> scene_depth) const;
  [[nodiscard]] const std::vector<PairResult>& pairs() const { return pairs_; }

 private:
  [[nodiscard]] const nav::Camera& cameraOf(int frame) const { return job_.flight.cameraOf(frame); }
  [[nodiscard]] std::vector<PairRequest> choosePairs(const nav::Filter& filter,
                                                     std::optional<double> scene_depth) const;
  [[nodiscard]] mosaic::MatchedPair match(const PairRequest& request) const;
  nav::Tracks chooseTracks(int frame);

  const Job& job_;
  mosaic::TrackBuilder builder_{mosaic::TrackBuilder::Meeting::kKeepApart};
  std::set<int> frames_;   ///< Those that the builder holds.
  std::set<int> offered_;  ///< The tracks last handed to the filter.
  std::vector<PairResult> pairs_;
};

}  // namespace triptych::app
