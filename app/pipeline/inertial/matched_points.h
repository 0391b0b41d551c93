#pragma once

#include "app/pipeline/inertial/frame_tracker.h"
#include "app/pipeline/inertial/scan_matcher.h"
#include "app/pipeline/matching/triplet_tracks.h"
#include "mosaic/places/place_index.h"
#include "nav/tracks/image_points.h"

namespace triptych::app {

/// Serves the filter's aids from a flight's images.
class MatchedPoints : public nav::ImagePoints {
 public:
  explicit MatchedPoints(const Job& job);

  [[nodiscard]] const nav::Camera& cameraOf(int frame) const override { return camera_of_(frame); }
  [[nodiscard]] int mountOf(int frame) const override { return job_.flight.mountOf(frame); }
  nav::Tracks recent(const nav::Filter& filter, std::optional<double> scene_depth) override {
    return tracker_.track(filter, scene_depth);
  }
  std::vector<nav::Track> pair(int earlier, int later) override;
  std::vector<nav::Track> triplet(const nav::Triplet& frames) override;
  std::vector<nav::Track> scanned(const nav::Placements& predicted, bool is_guided) override {
    return scans_.match(predicted, is_guided);
  }
  [[nodiscard]] std::optional<double> heightAboveGround(const nav::Filter& filter,
                                                        std::optional<double> scene_depth) const override;
  void remember(int frame) override { places_.add(frame, *job_.library.features(frame)); }
  void forget(int frame) override { places_.remove(frame); }
  std::vector<int> lookAlikes(int frame) override;

  /// The pairs of recent frames.
  [[nodiscard]] std::vector<PairResult> neighbours() const;
  /// Those, and the pairs of triplets that matched.
  [[nodiscard]] std::vector<PairResult> pairs() const;
  [[nodiscard]] const std::vector<mosaic::TemporaryMosaic>& temporaryMosaics() const { return scans_.mosaics(); }

 private:
  const Job& job_;
  CameraOfFrame camera_of_;
  FrameTracker tracker_;
  ScanMatcher scans_;
  mosaic::PlaceIndex places_;
  std::map<std::pair<int, int>, PairResult> triplet_pairs_;
};

}  // namespace triptych::app
