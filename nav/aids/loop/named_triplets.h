#pragma once

#include "nav/aids/loop/triplet_update.h"
#include "nav/correlation/stored_poses.h"
#include "nav/tracks/image_points.h"

namespace triptych::nav {

/// The result of a named triplet.
struct TripletOutcome {
  UpdateRecord record;
  TripletRating rating;
};

/// Applies the triplets that an analyst or a study's schedule has named.
///
/// They are known ahead, so the default keeps their first two poses in the filter, where every later update improves
/// them. The published forms store them, as does the default once it keeps many.
class NamedTriplets {
 public:
  /// Each has three different frames. Those with no common ground never touch the filter.
  NamedTriplets(const std::vector<Triplet>& triplets, ImagePoints& points);

  /// Call it for each new pose. Applies the triplets that end in it.
  std::vector<TripletOutcome> update(Filter& filter, StoredPoses& stored, TripletOptions options);
  /// Refuses those that are left.
  std::vector<TripletOutcome> finish(double t);

 private:
  struct Waiting {
    TripletViews views;
    std::optional<TripletRating> refusal;
    int poses_taken = 0;
    std::optional<int> key;  ///< Of its first two poses, once they are stored.
  };

  void storeIfDue(Waiting& waiting, Filter& filter, StoredPoses& stored, const UpdateMethod& method) const;
  TripletOutcome apply(Waiting& waiting, Filter& filter, StoredPoses& stored, const TripletOptions& options);

  ImagePoints& points_;
  std::vector<Waiting> waiting_;
  std::map<int, int> uses_;  ///< By frame.
};

}  // namespace triptych::nav
