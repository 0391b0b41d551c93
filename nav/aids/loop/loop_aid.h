#pragma once

#include "nav/aids/loop/loop_search.h"
#include "nav/aids/loop/triplet_update.h"
#include "nav/tracks/switched_off.h"

namespace triptych::nav {

/// Loop closure for the filter: stores keyframes during the flight, and updates when their ground is seen again.
class LoopAid {
 public:
  /// Beyond `most_followed` keyframes, cross-covariances are dropped where the keyframes are densest.
  LoopAid(std::size_t most_followed, SwitchedOff off) : most_followed_(most_followed), off_(std::move(off)) {}

  /// Closes at most one loop on the filter's newest pose. There is a record for it, and for each triplet whose images
  /// matched but which was refused.
  std::vector<UpdateRecord> update(Filter& filter, StoredPoses& stored, ImagePoints& points,
                                   const TripletOptions& options);

 private:
  struct Attempt;

  [[nodiscard]] std::string ambiguityOf(const Attempt& attempt, const std::vector<Attempt>& all, const Camera& camera);

  LoopSearch::Visit visitOf(const Filter& filter);
  void store(Keyframe keyframe, StoredPoses& stored);

  std::size_t most_followed_;
  std::optional<InertialState> last_;
  KeyframeMaker maker_;
  LoopSearch search_;
  SwitchedOff off_;
  std::set<int> twins_;  ///< The first frames of keyframes whose ground is known to look like other ground.
};

}  // namespace triptych::nav
