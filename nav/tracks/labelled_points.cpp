#include "nav/tracks/labelled_points.h"

namespace triptych::nav {

std::vector<int> LabelledPoints::mostVoted(const std::map<int, int>& votes) {
  constexpr std::size_t kMost = 3;
  std::vector<int> frames;
  for (const auto& [other, count] : votes) {
    if (count >= 2 * kFewestCommonPoints) frames.push_back(other);
  }
  std::ranges::stable_sort(frames, std::greater(), [&](int other) { return votes.at(other); });
  frames.resize(std::min(frames.size(), kMost));
  return frames;
}

Tracks LabelledPoints::recent(const Filter& filter, std::optional<double> /*scene_depth*/) {
  Tracks tracks;
  const Sightings& newest = sightingsOf(filter.state().newestFrame());
  for (const auto& entry : filter.state().poses) {
    for (const auto& [id, observation] : sightingsOf(entry.first)) {
      if (newest.contains(id)) tracks[id].push_back(observation);
    }
  }
  std::erase_if(tracks, [](const auto& entry) { return entry.second.size() < 2; });
  return tracks;
}

std::vector<Track> LabelledPoints::shared(std::span<const int> frames) {
  Tracks by_landmark;
  for (const int frame : frames) {
    for (const auto& [id, observation] : sightingsOf(frame)) by_landmark[id].push_back(observation);
  }
  return seenTwice(std::move(by_landmark));
}

std::vector<Track> LabelledPoints::pair(int earlier, int later) {
  return shared(std::array{earlier, later});
}

std::vector<Track> LabelledPoints::scanned(const Placements& predicted, bool /*is_guided*/) {
  std::vector<int> frames;
  for (const auto& entry : predicted) frames.push_back(entry.first);
  return shared(frames);
}

std::vector<int> LabelledPoints::lookAlikes(int frame) {
  std::map<int, int> votes;
  for (const auto& entry : sightingsOf(frame)) {
    for (const int other : seen_by_[entry.first]) ++votes[other];
  }
  return mostVoted(votes);
}

void LabelledPoints::remember(int frame) {
  for (const auto& entry : sightingsOf(frame)) seen_by_[entry.first].push_back(frame);
}

void LabelledPoints::forget(int frame) {
  for (const auto& entry : sightingsOf(frame)) std::erase(seen_by_[entry.first], frame);
}

}  // namespace triptych::nav
