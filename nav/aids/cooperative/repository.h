#pragma once

#include <deque>
#include <set>

#include "nav/aids/cooperative/messages.h"
#include "nav/aids/loop/keyframe.h"

namespace triptych::nav {

/// The frames that a vehicle keeps for others, and its answers to their queries.
class Repository {
 public:
  /// Fewer points in all three frames are not worth a reply.
  static constexpr int kFewestMatches = 20;

  struct Options {
    int vehicle = 0;
    bool keeps_pairs = true;  ///< Otherwise it keeps only the named triplets' frames.
    std::vector<SharedTriplet> triplets;
    /// The paper offers only frames whose position is more certain than the asker's on every axis. If false, one axis
    /// is enough.
    bool must_be_better_on_every_axis = false;
  };

  /// The last two must outlive it.
  Repository(Options options, StoredPoses& stored, SharedPoints& shared);

  /// Call it for each new pose.
  void update(Filter& filter, ImagePoints& points);
  /// `own_from_asker` takes the query's pose to this vehicle's world. Each pair is offered to an asker only once, so
  /// that its image noise is not counted twice.
  std::optional<Reply> answer(const Query& query, int asker, const Pose& own_from_asker);

 private:
  struct Pair {
    Keyframe keyframe;
    std::set<int> served;
  };
  struct Named {
    std::vector<int> frames;  ///< This vehicle's, of the first two.
    std::vector<BlockId> kept;
    std::optional<int> key;
  };

  void keepNamed(Filter& filter, Named& named);
  [[nodiscard]] std::vector<Pair*> candidatesFor(const Query& query, int asker, const Pose& own_from_asker);
  [[nodiscard]] Reply replyWith(const Query& query, int key, std::span<const int> frames, bool is_current);

  Options options_;
  StoredPoses& stored_;
  SharedPoints& shared_;
  KeyframeMaker maker_{KeyframeMaker::From::kNewest};
  std::deque<Pair> pairs_;
  std::vector<Named> named_;  ///< One for each triplet.
  int newest_frame_ = -1;
};

}  // namespace triptych::nav
