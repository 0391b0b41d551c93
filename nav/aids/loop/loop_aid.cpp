#include "nav/aids/loop/loop_aid.h"

#include <utility>

#include "nav/aids/loop/triplet_rating.h"

namespace triptych::nav {

struct LoopAid::Attempt {
  LoopSearch::Candidate candidate;
  std::vector<BlockId> recalled;
  TripletUpdate update;
  bool fits = update.record.accepted;  ///< Whether it passed the filter's own checks.

  [[nodiscard]] const Keyframe& keyframe() const { return *candidate.keyframe; }
  [[nodiscard]] const Pose& pose() const { return update.filter.state().poses.rbegin()->second; }
};

namespace {

constexpr int kFewestMatches = 15;

/// Detects perceptual aliasing: a field or a roof can have a double, but seldom with the same surroundings.
bool matchesOnlyInPart(const Keyframe& keyframe, const std::vector<Track>& inliers, const Camera& camera,
                       const Pose& pose) {
  constexpr double kLeastShare = 0.4;
  std::vector<Vector2d> matched;
  for (const Track& track : inliers) {
    if (track.size() == 3) matched.push_back(track[2].point);
  }
  return areaCovered(matched) < kLeastShare * areaCovered(keyframe.groundInView(camera, pose));
}

/// Covariance intersection inflates the filter's covariance. For a keyframe that is not followed it doubles every
/// variance, which is only worthwhile for a large gain.
bool repaysIntersection(const Filter& before, const Filter& after, bool is_followed) {
  return after.positionVariance() < before.positionVariance() / (is_followed ? 1 : 2);
}

}  // namespace

/// The reason to reject a loop closure as ambiguous, or empty. With a wide prior the chi-square gate cannot detect
/// perceptual aliasing, so the images alone must be conclusive.
std::string LoopAid::ambiguityOf(const Attempt& attempt, const std::vector<Attempt>& all, const Camera& camera) {
  if (attempt.candidate.is_sharp) return "";
  for (const Attempt& other : all) {
    const bool agrees = other.fits && (other.pose().position - attempt.pose().position).norm() <
                                          kSamePlaceShare * attempt.update.rating.range_m;
    if (agrees) continue;
    twins_.insert({attempt.keyframe().frames[0], other.keyframe().frames[0]});
  }
  if (twins_.contains(attempt.keyframe().frames[0]))
    return "this ground looks like other ground of the flight, and the position is too uncertain to tell which it is";
  if (attempt.update.rating.verdict != TripletRating::Verdict::kGood) return attempt.update.rating.remarks.at(0);
  if (matchesOnlyInPart(attempt.keyframe(), attempt.update.inliers, camera, attempt.pose()))
    return "only part of the ground that should be common matches, so it may only look alike";
  return "";
}

LoopSearch::Visit LoopAid::visitOf(const Filter& filter) {
  const auto& [frame, pose] = *filter.state().poses.rbegin();
  const InertialState& now = filter.state().inertial;
  const InertialState last = std::exchange(last_, now).value_or(now);
  const Vector3d flown = (last.velocity + now.velocity) / 2 * (now.t - last.t);
  return {frame, pose, flown, now.world_from_body.position - last.world_from_body.position - flown};
}

void LoopAid::store(Keyframe keyframe, StoredPoses& stored) {
  if (off_.bars(keyframe.frames[0], keyframe.frames[1])) return stored.erase(keyframe.key);
  search_.add(std::move(keyframe), true);
  if (search_.followedCount() <= most_followed_) return;
  const Keyframe& least_certain = *std::ranges::max(search_.closestFollowed(), {}, [&](const Keyframe* one) {
    return stored.covariance(one->key).diagonal().segment<3>(kPosition).sum();
  });
  stored.letGo(least_certain.key);
  search_.unfollow(least_certain);
}

std::vector<UpdateRecord> LoopAid::update(Filter& filter, StoredPoses& stored, ImagePoints& points,
                                          const TripletOptions& options) {
  const int frame = filter.state().newestFrame();
  const Camera& camera = points.cameraOf(frame);
  std::vector<Attempt> attempts;
  for (const LoopSearch::Candidate& candidate :
       search_.candidates(visitOf(filter), stored.driftsOf(filter, BlockId::pose(frame)), points)) {
    const Triplet frames{candidate.keyframe->frames[0], candidate.keyframe->frames[1], frame};
    std::vector<Track> tracks = points.triplet(frames);
    // Back on its own track the camera may have no baseline to a stored frame, and two-view points then constrain
    // nothing.
    std::erase_if(tracks, [&](const Track& track) { return track.size() < 3 || candidate.keyframe->hasSpent(track); });
    if (countCommon(tracks) < kFewestMatches) continue;
    Filter trial = filter;
    const std::vector<BlockId> pair = stored.recall(trial, candidate.keyframe->key);
    attempts.push_back(
        {candidate, pair,
         tryTriplet(trial, {frames, {pair[0], pair[1], BlockId::pose(frame)}, std::move(tracks)}, camera, options)});
    const bool is_elsewhere = candidate.keyframe->shareInView(camera, filter.state().poses.at(frame)) == 0;
    if (candidate.is_sharp && is_elsewhere && !attempts.back().fits) twins_.insert(frames[0]);
  }

  std::vector<UpdateRecord> records;
  Attempt* best = nullptr;
  for (Attempt& attempt : attempts) {
    UpdateRecord& record = attempt.update.record;
    if (record.accepted) {
      const int key = attempt.keyframe().key;
      if (!stored.isExact(key) && !repaysIntersection(filter, attempt.update.filter, stored.isFollowed(key))) continue;
      record.reason = ambiguityOf(attempt, attempts, camera);
      record.accepted = record.reason.empty();
    }
    const auto rank = [](const Attempt& of) {
      return std::pair(of.update.rating.verdict, of.update.rating.sigma_after_m);
    };
    if (!record.accepted) {
      records.push_back(record);
    } else if (best == nullptr || rank(attempt) < rank(*best)) {
      best = &attempt;
    }
  }
  if (best != nullptr) {
    stored.accept(best->update.filter, best->keyframe().key, best->recalled);
    filter = std::move(best->update.filter);
    records.push_back(best->update.record);
    if (!search_.spendPart(best->candidate, best->update.inliers)) {
      stored.erase(best->keyframe().key);
      search_.drop(best->keyframe(), points);
    }
  }
  if (auto keyframe = maker_.update(filter, stored, points)) store(std::move(*keyframe), stored);
  return records;
}

}  // namespace triptych::nav
