#pragma once

#include <set>

#include "nav/aids/loop/keyframe.h"

namespace triptych::nav {

/// An orbiting camera never leaves its ground, so a path of this many times the range also counts as leaving.
constexpr double kLoopPathInRanges = 4;

/// Loop detection: holds the keyframes, and chooses which to try against each new frame. Its work for each frame is
/// bounded by the number of keyframes that are followed.
class LoopSearch {
 public:
  struct Candidate {
    const Keyframe* keyframe = nullptr;
    bool is_sharp = false;  ///< Whether the drift is small enough to rule out neighbouring ground.
  };

  /// Beyond `most_followed` keyframes, cross-covariances are dropped where the keyframes are densest.
  explicit LoopSearch(std::size_t most_followed) : most_followed_(most_followed) {}

  void add(Keyframe keyframe, StoredPoses& stored);
  /// The keyframes that may be in view of the newest pose, given its uncertainty, and those that look like its frame.
  /// Call it once for each frame.
  std::vector<Candidate> candidates(const Filter& filter, const StoredPoses& stored, ImagePoints& points);
  /// Marks the observations of a loop closure as used, so that none counts twice. A keyframe that is mostly used up is
  /// dropped, and the frames of the new pass replace it.
  void spend(const Candidate& candidate, const std::vector<Track>& used, StoredPoses& stored, ImagePoints& points);

 private:
  struct Entry {
    Keyframe keyframe;
    double stored_at_m = 0;  ///< Along the path.
    Vector3d stored_jumps;
    bool is_open = false;   ///< Whether the camera has left its ground, so that seeing it again is a loop.
    double last_share = 0;  ///< The fraction of its ground predicted to be in the previous frame.
    int tries = 0;
  };

  void openThoseLeft(const Filter& filter, ImagePoints& points);
  void thin(StoredPoses& stored);

  std::size_t most_followed_;
  std::map<int, Entry> entries_;  ///< By first frame, as are the sets.
  std::set<int> followed_;
  std::set<int> unopened_;
  double path_m_ = 0;
  Vector3d jumps_ = Vector3d::Zero();  ///< How far corrections, and not flight, have moved the estimate.
  std::optional<InertialState> last_;
};

}  // namespace triptych::nav
