#include "nav/aids/loop/named_triplets.h"

#include <utility>

#include "nav/aids/loop/triplet_rating.h"

namespace triptych::nav {
namespace {

TripletOutcome refusal(const Triplet& frames, double t, const TripletRating& rating) {
  return {refusalOf(frames, t, rating), rating};
}

TripletRating neverReached() {
  return TripletRating::unusable("one of the frames was taken outside the navigation's time");
}

}  // namespace

NamedTriplets::NamedTriplets(const std::vector<Triplet>& triplets, ImagePoints& points) : points_(points) {
  for (const Triplet& frames : triplets) {
    Waiting& waiting = waiting_.emplace_back(Waiting{{.frames = frames, .tracks = points.triplet(frames)}});
    waiting.refusal = lackOfCommonGround(waiting.views.tracks);
    if (waiting.refusal) continue;
    for (const int frame : frames) ++uses_[frame];
  }
}

std::vector<TripletOutcome> NamedTriplets::update(Filter& filter, StoredPoses& stored, TripletOptions options) {
  const int frame = filter.state().newestFrame();
  options.is_named = true;
  std::vector<TripletOutcome> outcomes;
  for (Waiting& waiting : waiting_) {
    const Triplet& frames = waiting.views.frames;
    if (frame == frames[2]) {
      for (std::size_t i = 0; i < frames.size(); ++i) options.shares[i] = 1.0 / std::max(uses_[frames[i]], 1);
      outcomes.push_back(apply(waiting, filter, stored, options));
    } else if (waiting.poses_taken == 2) {
      storeIfDue(waiting, filter, stored, options.method);
    } else if (!waiting.refusal && frame == frames[waiting.poses_taken]) {
      waiting.views.blocks[waiting.poses_taken++] = filter.keepPose(frame);
    }
  }
  std::erase_if(waiting_, [&](const Waiting& waiting) { return waiting.views.frames[2] == frame; });
  return outcomes;
}

/// While the second pose is in the window, images may still improve the pair.
void NamedTriplets::storeIfDue(Waiting& waiting, Filter& filter, StoredPoses& stored,
                               const UpdateMethod& method) const {
  constexpr std::size_t kMostKept = 12;
  if (waiting.key || filter.state().poses.contains(waiting.views.frames[1])) return;
  if (!method.form->traits().follows_all_correlations && filter.state().kept.size() <= kMostKept) return;
  const std::vector<BlockId> pair{waiting.views.blocks[0], waiting.views.blocks[1]};
  waiting.key = stored.store(filter, pair);
  for (const BlockId block : pair) filter.removePose(block);
}

TripletOutcome NamedTriplets::apply(Waiting& waiting, Filter& filter, StoredPoses& stored,
                                    const TripletOptions& options) {
  TripletViews& views = waiting.views;
  TripletOutcome outcome = refusal(views.frames, filter.state().inertial.t, waiting.refusal.value_or(neverReached()));
  if (waiting.poses_taken == 2) {
    Filter trial = filter;
    if (waiting.key) std::ranges::copy(stored.recall(trial, *waiting.key), views.blocks.begin());
    views.blocks[2] = BlockId::pose(views.frames[2]);
    TripletUpdate update = tryTriplet(trial, views, points_.cameraOf(views.frames[2]), options);
    outcome = {update.record, update.rating};
    if (update.record.accepted) {
      if (waiting.key) stored.accept(update.filter, *waiting.key, {views.blocks[0], views.blocks[1]});
      filter = std::move(update.filter);
    }
  }
  if (waiting.key) {
    stored.erase(*waiting.key);
  } else {
    for (int i = 0; i < waiting.poses_taken; ++i) filter.removePose(views.blocks[i]);
  }
  return outcome;
}

std::vector<TripletOutcome> NamedTriplets::finish(double t) {
  std::vector<TripletOutcome> outcomes;
  for (const Waiting& waiting : std::exchange(waiting_, {}))
    outcomes.push_back(refusal(waiting.views.frames, t, waiting.refusal.value_or(neverReached())));
  return outcomes;
}

}  // namespace triptych::nav
