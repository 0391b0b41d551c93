#include "nav/aids/loop/block_loops.h"

#include <utility>

#include <fmt/core.h>

#include "nav/aids/loop/triplet_rating.h"
#include "nav/aids/loop/triplet_update.h"

namespace triptych::nav {

BlockLoops::BlockLoops(const TelemetryBlock& scene, std::span<const int> usable, BlockMatches& matches, SwitchedOff off)
    : scene_(scene),
      matches_(matches),
      off_(std::move(off)),
      gate_(scene, usable, [&](int earlier, int later) { return matches.areJoined(earlier, later); }) {}

BlockLoops::Attempt BlockLoops::attempt(const Triplet& frames) {
  const auto [tracks, closing] = matches_.triplet(frames);
  const double t = scene_.block.views[frames[2]].t;
  if (const auto lack = lackOfCommonGround(tracks)) return {refusalOf(frames, t, *lack)};
  const Misclosure misclosure = misclosureOf(scene_, closing);
  UpdateRecord record{t, Aid::kLoop, {frames.begin(), frames.end()}, countCommon(tracks)};
  record.innovation_m = misclosure.shift.norm();
  record.accepted = gate_.allows(closing.first, closing.second, misclosure);
  if (!record.accepted) {
    record.reason = fmt::format(
        "the images move the frame by {:.3g} m and {:.0f}°, more than it can have drifted, so the ground may only look "
        "alike",
        misclosure.shift.norm(), degrees(std::abs(misclosure.turn)));
  }
  return {record, misclosure.shift};
}

UpdateRecord BlockLoops::tryNamed(const Triplet& frames) {
  UpdateRecord record = attempt(frames).record;
  if (record.accepted) matches_.keep(frames);
  return record;
}

UpdateRecord BlockLoops::closeBest(const std::vector<Attempt>& passed) {
  Attempt best = std::ranges::max(passed, {}, [](const Attempt& tried) { return tried.record.inliers; });
  const auto disagrees = [&](const Attempt& other) {
    return (other.shift - best.shift).norm() > kSamePlaceShare * best.keyframe->range_m;
  };
  if (std::ranges::any_of(passed, disagrees)) {
    best.record.accepted = false;
    best.record.reason = "this ground looks like two places of the flight, and the position cannot tell which it is";
  } else {
    matches_.keep({best.record.frames[0], best.record.frames[1], best.record.frames[2]});
    search_.drop(*best.keyframe, matches_);
  }
  return best.record;
}

void BlockLoops::store(int frame) {
  constexpr double kBaselineShareOfView = 0.2;
  const double least_m = kBaselineShareOfView * 2 * halfView(matches_.cameraOf(frame)) * scene_.heights[frame];
  if (first_ && (poseOf(frame).position - poseOf(*first_).position).norm() < least_m) return;
  const std::optional<ViewPair> pair = first_ ? matches_.strongPair(*first_, frame) : std::nullopt;
  first_ = pair ? std::nullopt : std::optional(frame);
  if (!pair || off_.bars(pair->first, frame)) return;
  std::vector<Vector3d> ground;
  for (const auto& pixels : pair->fewPixels()) ground.push_back(scene_.groundAt(pair->first, pixels.first));
  Keyframe keyframe{.frames = {pair->first, frame}, .points = static_cast<int>(pair->pixels.size())};
  keyframe.setGround(std::move(ground), poseOf(pair->first).position);
  search_.add(std::move(keyframe), false);
}

std::vector<UpdateRecord> BlockLoops::update(int frame) {
  constexpr int kFewestCommon = 20;
  const Vector3d flown = poseOf(frame).position - poseOf(std::exchange(last_, frame).value_or(frame)).position;
  std::vector<UpdateRecord> records;
  std::vector<Attempt> passed;
  for (const LoopSearch::Candidate& candidate : search_.candidates({frame, poseOf(frame), flown}, {}, matches_)) {
    Attempt tried = attempt({candidate.keyframe->frames[0], candidate.keyframe->frames[1], frame});
    tried.keyframe = candidate.keyframe;
    if (tried.record.inliers < kFewestCommon) continue;
    tried.record.accepted ? passed.push_back(std::move(tried)) : records.push_back(std::move(tried.record));
  }
  if (!passed.empty()) records.push_back(closeBest(passed));
  store(frame);
  return records;
}

}  // namespace triptych::nav
