#pragma once

#include "nav/tracks/image_points.h"

namespace triptych::nav {

/// Image points that need no matching, as each says which landmark it shows.
class LabelledPoints : public ImagePoints {
 public:
  Tracks recent(const Filter& filter, std::optional<double> scene_depth) override;
  std::vector<Track> pair(int earlier, int later) override;
  std::vector<Track> triplet(const Triplet& frames) override { return shared(frames); }
  std::vector<Track> scanned(const Placements& predicted, bool is_guided) override;
  void remember(int frame) override;
  void forget(int frame) override;
  /// Recognition is perfect: these are the frames that share the most landmarks.
  std::vector<int> lookAlikes(int frame) override;

 protected:
  using Sightings = std::map<int, Observation>;  ///< By landmark.

  virtual const Sightings& sightingsOf(int frame) = 0;
  std::vector<Track> shared(std::span<const int> frames);
  /// Those with enough votes, the most first.
  static std::vector<int> mostVoted(const std::map<int, int>& votes);

  template <typename Landmark>
  static std::vector<Track> seenTwice(std::map<Landmark, Track> by_landmark) {
    std::vector<Track> tracks;
    for (auto& entry : by_landmark) {
      if (entry.second.size() >= 2) tracks.push_back(std::move(entry.second));
    }
    return tracks;
  }

 private:
  std::map<int, std::vector<int>> seen_by_;  ///< Remembered frames, by landmark.
};

}  // namespace triptych::nav
