#pragma once

#include <set>

#include "nav/aids/loop/keyframe.h"

namespace triptych::nav {

/// Two loop closures that put a frame within this share of its range of each other agree on the place.
constexpr double kSamePlaceShare = 0.3;

/// Loop detection, for the filter and for a block alike: holds the keyframes, and chooses which to try against each new
/// frame. Its work for each frame is bounded by the number of keyframes that are followed.
class LoopSearch {
 public:
  struct Candidate {
    const Keyframe* keyframe = nullptr;
    bool is_sharp = false;  ///< Whether the drift is small enough to rule out neighbouring ground.
  };

  /// The newest frame, and the move to it from the one before.
  struct Visit {
    int frame = 0;
    Pose pose;
    Vector3d flown = Vector3d::Zero();
    Vector3d jump = Vector3d::Zero();  ///< The part of the move that came from corrections, and not from flight.
  };

  /// A keyframe that is followed is sought where its ground is expected. Any other is found only by its looks.
  void add(Keyframe keyframe, bool is_followed);
  [[nodiscard]] std::size_t followedCount() const { return followed_.size(); }
  /// The two followed keyframes that are nearest together.
  [[nodiscard]] std::array<const Keyframe*, 2> closestFollowed() const;
  void unfollow(const Keyframe& keyframe) { followed_.erase(keyframe.frames[0]); }

  /// The keyframes that may be in view, and those that look like the frame. `drifts` has the covariance of the frame's
  /// position against each followed keyframe's, by its key. Call it once for each frame.
  std::vector<Candidate> candidates(const Visit& visit, const std::map<int, Matrix3d>& drifts,
                                    PlaceRecognition& places);

  /// Marks the observations of a loop closure as used, so that none counts twice. Returns false if that would leave too
  /// little of the keyframe, which should then be dropped for the frames of the new pass to replace it.
  bool spendPart(const Candidate& candidate, const std::vector<Track>& used);
  void drop(const Keyframe& keyframe, PlaceRecognition& places);

 private:
  struct Entry {
    Keyframe keyframe;
    double stored_at_m = 0;  ///< Along the path.
    Vector3d stored_jumps;
    bool is_open = false;   ///< Whether the camera has left its ground, so that seeing it again is a loop.
    double last_share = 0;  ///< The fraction of its ground predicted to be in the previous frame.
    int tries = 0;
  };

  void openThoseLeft(const Visit& visit, PlaceRecognition& places);

  std::map<int, Entry> entries_;  ///< By first frame, as are the sets.
  std::set<int> followed_;
  std::set<int> unopened_;
  double path_m_ = 0;
  Vector3d jumps_ = Vector3d::Zero();
};

}  // namespace triptych::nav
