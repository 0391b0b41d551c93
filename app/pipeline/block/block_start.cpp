#include "app/pipeline/block/block_start.h"

#include "app/pipeline/block/block_notes.h"
#include "app/pipeline/block/telemetry_priors.h"
#include "app/pipeline/matching/pair_choice.h"
#include "app/pipeline/matching/tie_tracks.h"
#include "app/pipeline/surface/live_ground.h"

namespace triptych::app {
namespace {

/// A point costs the square of the frames that see it, so longer tracks are split.
constexpr std::size_t kLongestTiePoint = 24;

/// The pairs with enough inliers, the strongest first.
class StrongPairs {
 public:
  StrongPairs(const BlockPairs& pairs, int fewest_inliers) {
    constexpr std::size_t kMostPixels = 120;  // The first fits use only a sample, and the tracks come from the matches.
    for (const auto& [frames, pair] : pairs) {
      if (isStrong(pair, fewest_inliers)) matched_.push_back(&pair);
    }
    std::ranges::stable_sort(matched_, std::greater(),
                             [](const auto* pair) { return mosaic::countInliers(pair->matches); });
    for (const mosaic::MatchedPair* pair : matched_)
      inliers_.push_back({pair->first, pair->second, viewPairOf(*pair).fewPixels(kMostPixels)});
  }

  [[nodiscard]] std::span<const nav::ViewPair> inliers() const { return inliers_; }

  [[nodiscard]] nav::TrackChainer chainer() const {
    return [this](const std::vector<bool>& agrees) {
      mosaic::TrackBuilder builder(mosaic::TrackBuilder::Meeting::kMerge);
      for (std::size_t i = 0; i < matched_.size(); ++i) {
        if (agrees[i]) builder.add(matched_[i]->first, matched_[i]->second, matched_[i]->matches);
      }
      const ViewOfFrame view_of = [](int frame) { return frame; };
      std::vector<nav::TiePoint> tracks;
      for (const auto& [id, track] : builder.tracks()) addTiePoints(track, view_of, kLongestTiePoint, tracks);
      return tracks;
    };
  }

 private:
  std::vector<const mosaic::MatchedPair*> matched_;
  std::vector<nav::ViewPair> inliers_;
};

/// Whether a loop moves frames farther than the search for overlaps had allowed for.
bool movesFar(const std::vector<BlockLoop>& loops, const nav::TelemetryBlock& scene) {
  constexpr double kShareOfHeight = 0.1;
  return std::ranges::any_of(loops, [&](const BlockLoop& loop) {
    return loop.record.accepted && loop.record.innovation_m > kShareOfHeight * scene.heights[loop.record.frames[2]];
  });
}

}  // namespace

BlockStart::BlockStart(const Job& job, std::vector<int> usable)
    : job_(job), usable_(std::move(usable)), scene_(blockFromTelemetry(job.flight, job.plan)) {
  if (!job.plan.followsFrames()) return;
  matchNeighbours();
  job.progress.begin("Placing frames", 1);
  const StrongPairs strong(pairs_, job.plan.settings.pair_inliers);
  const nav::StartSearch search = nav::reconstructBest(scene_, strong.inliers(), strong.chainer(), job.progress);
  const std::optional<double> mounting = nav::allowForMounting(scene_.block);
  noteStart(job, scene_, search, mounting);
  nav::settle(scene_);
  showLive(job, scene_.world, scene_.block);
}

// With no guide every feature is set against every other, so that is done in full only where a quick match has left a
// frame weakly tied, or the sequence broken.
void BlockStart::matchNeighbours() {
  constexpr int kAmpleInliers = 40;
  constexpr int kAmplePairs = 3;
  std::vector<PairRequest> requests = pairsByTelemetry(scene_.block, usable_, job_.plan.settings.neighbours);
  const auto hasMany = [&](int frame) { return job_.library.features(frame)->size() > mosaic::kQuickFeatures; };
  const bool is_quick = !usable_.empty() && hasMany(usable_[usable_.size() / 2]);
  for (PairRequest& request : requests) request.geometry.is_quick = is_quick;
  match("Matching neighbours", requests);
  if (!is_quick) return;
  const auto isAmple = [&](const PairRequest& request) {
    return mosaic::countInliers(pairs_.at({request.first, request.second}).matches) >= kAmpleInliers;
  };
  std::vector<int> ties(scene_.block.views.size());
  for (PairRequest& request : requests) {
    request.geometry.is_quick = false;
    for (const int frame : {request.first, request.second}) ties[frame] += int{isAmple(request)};
  }
  std::erase_if(requests, [&](const PairRequest& request) {
    return isAmple(request) ||
           (request.second != request.first + 1 && std::min(ties[request.first], ties[request.second]) >= kAmplePairs);
  });
  match("Matching weak neighbours", requests);
}

/// Of two attempts at one pair, the better is kept.
void BlockStart::match(const char* stage, const std::vector<PairRequest>& requests) {
  for (mosaic::MatchedPair& pair : matchAll(job_, stage, requests)) {
    mosaic::MatchedPair& kept = pairs_[{pair.first, pair.second}];
    if (mosaic::countInliers(pair.matches) >= mosaic::countInliers(kept.matches)) kept = std::move(pair);
  }
}

std::vector<PairRequest> BlockStart::overlapping() const {
  return pairsByOverlap(scene_.block, usable_, scene_.groundPlanes(), job_.plan.settings.overlaps);
}

std::vector<nav::TiePoint> BlockStart::place() {
  job_.progress.begin("Placing frames", 1);
  const StrongPairs strong(pairs_, job_.plan.settings.pair_inliers);
  std::vector<nav::TiePoint> tracks = nav::reconstruct(scene_, strong.inliers(), strong.chainer(), job_.progress);
  nav::settle(scene_);
  return tracks;
}

std::vector<nav::TiePoint> BlockStart::matchOverlaps(std::span<const nav::Triplet> named) {
  const bool follows_frames = job_.plan.followsFrames();
  if (follows_frames) match("Matching overlaps", overlapping());
  loops_ = findLoops(job_, scene_, usable_, named, pairs_);
  if (follows_frames && movesFar(loops_, scene_)) {
    place();
    std::vector<PairRequest> requests = overlapping();
    std::erase_if(requests, [&](const PairRequest& request) {
      const auto known = pairs_.find({request.first, request.second});
      return known != pairs_.end() && isStrong(known->second, job_.plan.settings.pair_inliers);
    });
    match("Matching across loops", requests);
  }
  return pairs_.empty() && !follows_frames ? std::vector<nav::TiePoint>() : place();
}

}  // namespace triptych::app
