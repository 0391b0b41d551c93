#pragma once

#include "app/pipeline/inertial/frame_tracker.h"
#include "app/pipeline/triplets/triplet_tracks.h"
#include "mosaic/places/place_index.h"
#include "nav/loops/image_points.h"

namespace triptych::app {

/// Serves the filter's aids from a flight's images.
class MatchedPoints : public nav::ImagePoints {
 public:
  explicit MatchedPoints(const Job& job);

  [[nodiscard]] const nav::Camera& cameraOf(int frame) const override { return camera_of_(frame); }
  nav::Tracks recent(const nav::Filter& filter, std::optional<double> scene_depth) override {
    return tracker_.track(filter, scene_depth);
  }
  std::vector<nav::Track> pair(int earlier, int later) override;
  std::vector<nav::Track> triplet(const nav::Triplet& frames) override;
  void remember(int frame) override { places_.add(frame, *job_.library.features(frame)); }
  void forget(int frame) override { places_.remove(frame); }
  std::vector<int> lookAlikes(int frame) override;

  /// The pairs of recent frames, and those of triplets that matched.
  [[nodiscard]] std::vector<PairResult> pairs() const;

 private:
  const Job& job_;
  CameraOfFrame camera_of_;
  FrameTracker tracker_;
  mosaic::PlaceIndex places_;
  std::map<std::pair<int, int>, PairResult> triplet_pairs_;
};

}  // namespace triptych::app
