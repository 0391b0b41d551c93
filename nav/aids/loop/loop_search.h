#pragma once

#include <set>

#include "nav/aids/loop/keyframe.h"

namespace triptych::nav {

/// A camera that circles its ground never leaves it, so a path of this many ranges to the ground counts as leaving.
constexpr double kLoopPathInRanges = 4;

/// Holds the keyframes, and says which to try against each new frame. Its work for a frame is bounded by the keyframes
/// that are followed.
class LoopSearch {
 public:
  struct Candidate {
    const Keyframe* keyframe = nullptr;
    bool is_sharp = false;  ///< Whether the navigation alone can tell this ground from the next.
  };

  /// Past `most_followed` keyframes, their correlations are let go where they lie thickest.
  explicit LoopSearch(std::size_t most_followed) : most_followed_(most_followed) {}

  void add(Keyframe keyframe, StoredPoses& stored);
  /// For the filter's newest pose: keyframes that its uncertainty reaches, and ones that look like it. Call it once for
  /// each frame.
  std::vector<Candidate> candidates(const Filter& filter, const StoredPoses& stored, ImagePoints& points);
  /// A stored point has told what it knows once it has closed a loop. A keyframe that has given most of what it can is
  /// dropped, and the frames of that pass take its place.
  void spend(const Candidate& candidate, const std::vector<Track>& used, StoredPoses& stored, ImagePoints& points);

 private:
  struct Entry {
    Keyframe keyframe;
    double stored_at_m = 0;  ///< Along the path.
    Vector3d stored_jumps;
    bool is_open = false;   ///< Whether the camera has left its ground, so that seeing it again is a loop.
    double last_share = 0;  ///< Of its ground, expected in the frame before.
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
