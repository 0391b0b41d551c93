#pragma once

#include <map>

#include <boost/container/flat_map.hpp>

#include "mosaic/matching/pair_matching.h"

namespace triptych::mosaic {

/// One ground point's keypoints, by frame.
using KeypointTrack = boost::container::flat_map<int, Keypoint>;

/// Chains the inliers of pairs into tracks. A link that would put a track at two places in one frame is refused.
class TrackBuilder {
 public:
  /// A filter may already have used two tracks that later prove to be one, so for it they must stay apart.
  enum class Meeting { kMerge, kKeepApart };

  explicit TrackBuilder(Meeting meeting) : meeting_(meeting) {}

  void add(int first_frame, int second_frame, const Matches& matches);
  /// Takes a frame out of every track.
  void forget(int frame);

  /// By a number that a track keeps as it grows.
  [[nodiscard]] const std::map<int, KeypointTrack>& tracks() const { return tracks_; }

 private:
  int trackOf(int frame, const Keypoint& keypoint);
  void join(int kept_id, int joining_id);

  Meeting meeting_;
  std::map<int, KeypointTrack> tracks_;
  std::map<int, boost::container::flat_map<int, int>> track_ids_;  ///< By frame and keypoint.
  int next_id_ = 0;
};

}  // namespace triptych::mosaic
