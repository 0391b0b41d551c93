#include "mosaic/matching/track_builder.h"

namespace triptych::mosaic {

void TrackBuilder::add(int first_frame, int second_frame, const Matches& matches) {
  for (const Match& match : matches) {
    if (match.is_inlier == 0) continue;
    int longer = trackOf(first_frame, match.first);
    int shorter = trackOf(second_frame, match.second);
    if (longer == shorter) continue;
    if (tracks_[longer].size() < tracks_[shorter].size()) std::swap(longer, shorter);
    // An old track may be down to a single keypoint, which is free to join another.
    if (meeting_ == Meeting::kMerge || tracks_[shorter].size() == 1) join(longer, shorter);
  }
}

void TrackBuilder::forget(int frame) {
  for (const auto& [keypoint, id] : track_ids_[frame]) {
    tracks_[id].erase(frame);
    if (tracks_[id].empty()) tracks_.erase(id);
  }
  track_ids_.erase(frame);
}

int TrackBuilder::trackOf(int frame, const Keypoint& keypoint) {
  const auto [entry, is_new] = track_ids_[frame].try_emplace(keypoint.id, next_id_);
  if (is_new) tracks_.try_emplace(tracks_.end(), next_id_++)->second.emplace(frame, keypoint);
  return entry->second;
}

void TrackBuilder::join(int kept_id, int joining_id) {
  KeypointTrack& kept = tracks_[kept_id];
  KeypointTrack& joining = tracks_[joining_id];
  if (std::ranges::any_of(joining, [&](const auto& seen) { return kept.contains(seen.first); })) return;
  for (const auto& [frame, keypoint] : joining) track_ids_[frame][keypoint.id] = kept_id;
  kept.insert(boost::container::ordered_unique_range, joining.begin(), joining.end());
  tracks_.erase(joining_id);
}

}  // namespace triptych::mosaic
