#include "nav/aids/loop/loop_search.h"

#include <utility>

#include "nav/aids/loop/triplet_rating.h"

namespace triptych::nav {

void LoopSearch::add(Keyframe keyframe, bool is_followed) {
  const int frame = keyframe.frames[0];
  entries_[frame] = {std::move(keyframe), path_m_, jumps_};
  if (is_followed) followed_.insert(frame);
  unopened_.insert(frame);
}

std::array<const Keyframe*, 2> LoopSearch::closestFollowed() const {
  std::pair<double, std::array<int, 2>> nearest{std::numeric_limits<double>::infinity(), {}};
  std::vector<const Keyframe*> earlier;
  for (const int frame : followed_) {
    const Keyframe& keyframe = entries_.at(frame).keyframe;
    for (const Keyframe* other : earlier)
      nearest = std::min(nearest, {(keyframe.centre - other->centre).squaredNorm(), {other->frames[0], frame}});
    earlier.push_back(&keyframe);
  }
  return {&entries_.at(nearest.second[0]).keyframe, &entries_.at(nearest.second[1]).keyframe};
}

bool LoopSearch::spendPart(const Candidate& candidate, const std::vector<Track>& used) {
  constexpr int kAmplePoints = 80;
  Keyframe& keyframe = entries_.at(candidate.keyframe->frames[0]).keyframe;
  // A keyframe that was matched early, because the position was lost, is kept: it may yet come into better view.
  if (candidate.is_sharp || !keyframe.spent.empty() || countCommon(used) >= std::min(kAmplePoints, keyframe.points / 2))
    return false;
  for (const Track& track : used) keyframe.spent.insert(keyframe.spent.end(), track.begin(), track.end());
  return true;
}

void LoopSearch::drop(const Keyframe& keyframe, PlaceRecognition& places) {
  const int first_frame = keyframe.frames[0];
  places.forget(first_frame);
  followed_.erase(first_frame);
  entries_.erase(first_frame);
}

void LoopSearch::openThoseLeft(const Visit& visit, PlaceRecognition& places) {
  constexpr double kMargin = 0.5;
  // An orbiting camera never leaves its ground, so a path of this many times the range also counts as leaving.
  constexpr double kLoopPathInRanges = 4;
  path_m_ += visit.flown.norm();
  jumps_ += visit.jump;
  const Pose& pose = visit.pose;
  const Camera& camera = places.cameraOf(visit.frame);
  for (auto at = unopened_.begin(); at != unopened_.end();) {
    Entry& entry = entries_.at(*at);
    entry.is_open =
        path_m_ - entry.stored_at_m > kLoopPathInRanges * entry.keyframe.range_m ||
        entry.keyframe.groundInView(camera, {pose.rotation, pose.position - jumps_ + entry.stored_jumps}, kMargin)
            .empty();
    if (entry.is_open) places.remember(*at);
    at = entry.is_open ? unopened_.erase(at) : std::next(at);
  }
}

std::vector<LoopSearch::Candidate> LoopSearch::candidates(const Visit& visit, const std::map<int, Matrix3d>& drifts,
                                                          PlaceRecognition& places) {
  constexpr double kLeastShare = 0.15;
  constexpr double kAmpleShare = 0.75;
  constexpr int kMostTries = 2;
  constexpr std::size_t kMostExpected = 2;
  openThoseLeft(visit, places);
  const Pose& pose = visit.pose;
  const Camera& camera = places.cameraOf(visit.frame);

  // A keyframe is used only once, so one whose position is well known waits until it is best in view.
  std::multimap<double, int, std::greater<>> expected;  // By the share in view.
  std::multimap<double, int> possible;                  // By sigmas out of view, plus the number of failed tries.
  std::set<int> sharp;
  std::set<int> waiting;
  for (const int first : followed_) {
    Entry& entry = entries_.at(first);
    if (!entry.is_open) continue;
    const Matrix3d& drift = drifts.at(entry.keyframe.key);
    const double sigmas = entry.keyframe.sigmasOutOfView(camera, pose, drift);
    if (9 * drift.trace() > square(entry.keyframe.range_m * halfView(camera))) {
      if (sigmas < 3) possible.emplace(sigmas + entry.tries, first);
      continue;
    }
    sharp.insert(first);
    const double share = entry.keyframe.shareInView(camera, pose);
    const bool is_at_best = share >= kAmpleShare || share <= std::exchange(entry.last_share, share);
    if (share == 0) entry.tries = 0;
    if (share > 0) waiting.insert(first);
    if (share >= kLeastShare && is_at_best && entry.tries < kMostTries) expected.emplace(share, first);
  }

  std::set<int> chosen;
  for (auto at = expected.begin(); at != expected.end() && chosen.size() < kMostExpected; ++at)
    chosen.insert(at->second);
  if (!possible.empty()) chosen.insert(possible.begin()->second);
  for (const int first : places.lookAlikes(visit.frame)) {
    if (!waiting.contains(first)) chosen.insert(first);
  }
  std::vector<Candidate> result;
  for (const int first : chosen) {
    ++entries_.at(first).tries;
    result.push_back({&entries_.at(first).keyframe, sharp.contains(first)});
  }
  return result;
}

}  // namespace triptych::nav
