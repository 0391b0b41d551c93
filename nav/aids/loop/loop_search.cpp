#include "nav/aids/loop/loop_search.h"

#include <utility>

#include "nav/aids/loop/triplet_rating.h"

namespace triptych::nav {

void LoopSearch::add(Keyframe keyframe, StoredPoses& stored) {
  const int frame = keyframe.frames[0];
  entries_[frame] = {std::move(keyframe), path_m_, jumps_};
  followed_.insert(frame);
  unopened_.insert(frame);
  if (followed_.size() > most_followed_) thin(stored);
}

/// Stops following the less certain of the two keyframes that are nearest together.
void LoopSearch::thin(StoredPoses& stored) {
  std::pair<double, std::array<int, 2>> nearest{std::numeric_limits<double>::infinity(), {}};
  std::vector<const Keyframe*> earlier;
  for (const int frame : followed_) {
    const Keyframe& keyframe = entries_.at(frame).keyframe;
    for (const Keyframe* other : earlier)
      nearest = std::min(nearest, {(keyframe.centre - other->centre).squaredNorm(), {other->frames[0], frame}});
    earlier.push_back(&keyframe);
  }
  const int going = std::ranges::max(nearest.second, {}, [&](int frame) {
    return stored.covariance(entries_.at(frame).keyframe.key).diagonal().segment<3>(kPosition).sum();
  });
  stored.letGo(entries_.at(going).keyframe.key);
  followed_.erase(going);
}

void LoopSearch::spend(const Candidate& candidate, const std::vector<Track>& used, StoredPoses& stored,
                       ImagePoints& points) {
  constexpr int kAmplePoints = 80;
  const int first_frame = candidate.keyframe->frames[0];
  Keyframe& keyframe = entries_.at(first_frame).keyframe;
  // A keyframe that was matched early, because the position was lost, is kept: it may yet come into better view.
  if (!candidate.is_sharp && keyframe.spent.empty() &&
      countCommon(used) < std::min(kAmplePoints, keyframe.points / 2)) {
    for (const Track& track : used) keyframe.spent.insert(keyframe.spent.end(), track.begin(), track.end());
    return;
  }
  stored.erase(keyframe.key);
  points.forget(first_frame);
  followed_.erase(first_frame);
  entries_.erase(first_frame);
}

void LoopSearch::openThoseLeft(const Filter& filter, ImagePoints& points) {
  constexpr double kMargin = 0.5;
  const InertialState& now = filter.state().inertial;
  if (const std::optional<InertialState> last = std::exchange(last_, now)) {
    const Vector3d flown = (last->velocity + now.velocity) / 2 * (now.t - last->t);
    path_m_ += flown.norm();
    jumps_ += now.world_from_body.position - last->world_from_body.position - flown;
  }
  const auto& [frame, pose] = *filter.state().poses.rbegin();
  const Camera& camera = points.cameraOf(frame);
  for (auto at = unopened_.begin(); at != unopened_.end();) {
    Entry& entry = entries_.at(*at);
    entry.is_open =
        path_m_ - entry.stored_at_m > kLoopPathInRanges * entry.keyframe.range_m ||
        entry.keyframe.groundInView(camera, {pose.rotation, pose.position - jumps_ + entry.stored_jumps}, kMargin)
            .empty();
    if (entry.is_open) points.remember(*at);
    at = entry.is_open ? unopened_.erase(at) : std::next(at);
  }
}

std::vector<LoopSearch::Candidate> LoopSearch::candidates(const Filter& filter, const StoredPoses& stored,
                                                          ImagePoints& points) {
  constexpr double kLeastShare = 0.15;
  constexpr double kAmpleShare = 0.75;
  constexpr int kMostTries = 2;
  constexpr std::size_t kMostExpected = 2;
  openThoseLeft(filter, points);
  const auto& [frame, pose] = *filter.state().poses.rbegin();
  const Camera& camera = points.cameraOf(frame);
  const std::map<int, Matrix3d> drifts = stored.driftsOf(filter, BlockId::pose(frame));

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
  for (const int first : points.lookAlikes(frame)) {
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
