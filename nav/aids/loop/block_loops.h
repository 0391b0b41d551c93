#pragma once

#include "nav/aids/loop/drift_gate.h"
#include "nav/aids/loop/loop_search.h"
#include "nav/tracks/switched_off.h"

namespace triptych::nav {

/// The matches that a block's loops are made of.
class BlockMatches : public PlaceRecognition {
 public:
  /// Whether two frames have been matched already, and well enough to join them.
  [[nodiscard]] virtual bool areJoined(int earlier, int later) const = 0;
  /// Their inliers, if those are enough to join them.
  virtual std::optional<ViewPair> strongPair(int earlier, int later) = 0;
  /// The tracks over three frames, and the inliers of the last with whichever stored frame has more.
  virtual std::pair<std::vector<Track>, ViewPair> triplet(const Triplet& frames) = 0;
  /// Gives a triplet's matches to the adjustment, which closes the loop.
  virtual void keep(const Triplet& frames) = 0;
};

/// Loop closure for a block with no IMU. All that its poses show to overlap is matched anyway, so its keyframes are not
/// followed, and `DriftGate` takes the place of the filter's covariance.
class BlockLoops {
 public:
  /// The scene and the matches must outlive it.
  BlockLoops(const TelemetryBlock& scene, std::span<const int> usable, BlockMatches& matches, SwitchedOff off);

  UpdateRecord tryNamed(const Triplet& frames);
  /// Closes at most one loop on a frame, as `LoopAid::update` does. Frames come in order.
  std::vector<UpdateRecord> update(int frame);

 private:
  struct Attempt {
    UpdateRecord record;
    Vector2d shift = Vector2d::Zero();
    const Keyframe* keyframe = nullptr;
  };

  [[nodiscard]] const Pose& poseOf(int view) const { return scene_.block.views[view].world_from_camera; }
  Attempt attempt(const Triplet& frames);
  UpdateRecord closeBest(const std::vector<Attempt>& passed);
  void store(int frame);

  const TelemetryBlock& scene_;
  BlockMatches& matches_;
  SwitchedOff off_;
  DriftGate gate_;
  LoopSearch search_;
  std::optional<int> first_;  ///< Of the keyframe that is being formed.
  std::optional<int> last_;
};

}  // namespace triptych::nav
