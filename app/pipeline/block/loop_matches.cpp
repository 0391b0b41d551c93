#include "app/pipeline/block/loop_matches.h"

#include <tbb/parallel_for.h>

#include "app/pipeline/matching/pair_choice.h"
#include "app/pipeline/matching/triplet_tracks.h"
#include "app/settings/options.h"
#include "mosaic/places/place_index.h"
#include "nav/aids/loop/block_loops.h"

namespace triptych::app {
namespace {

/// Serves a block's loops from its images, and from the pairs that are matched already.
class LoopMatches : public nav::BlockMatches {
 public:
  LoopMatches(const Job& job, const nav::Block& block, BlockPairs& pairs) : job_(job), block_(block), pairs_(pairs) {}

  [[nodiscard]] const nav::Camera& cameraOf(int frame) const override { return block_.cameraOf(frame); }
  void remember(int frame) override { places_.add(frame, *job_.library.features(frame)); }
  void forget(int frame) override { places_.remove(frame); }

  std::vector<int> lookAlikes(int frame) override {
    constexpr std::size_t kMost = 2;
    return places_.search(*job_.library.features(frame), kMost);
  }

  [[nodiscard]] bool areJoined(int earlier, int later) const override {
    const auto pair = pairs_.find({earlier, later});
    return pair != pairs_.end() && isStrong(pair->second, job_.plan.settings.pair_inliers);
  }

  std::optional<nav::ViewPair> strongPair(int earlier, int later) override {
    const mosaic::MatchedPair pair = pairOf(earlier, later);
    return isStrong(pair, job_.plan.settings.pair_inliers) ? std::optional(viewPairOf(pair)) : std::nullopt;
  }

  std::pair<std::vector<nav::Track>, nav::ViewPair> triplet(const nav::Triplet& frames) override {
    const TripletPairs pairs = pairsOf(frames);
    const bool is_first_better = mosaic::countInliers(pairs[1].matches) >= mosaic::countInliers(pairs[2].matches);
    return {tracksOf(pairs, [this](int frame) -> const nav::Camera& { return cameraOf(frame); }),
            viewPairOf(pairs[is_first_better ? 1 : 2])};
  }

  void keep(const nav::Triplet& frames) override {
    for (const mosaic::MatchedPair& pair : pairsOf(frames)) pairs_[{pair.first, pair.second}] = pair;
  }

  /// Whether the frames that are asked for next have been named by the analyst, and so deserve every effort.
  void setNamed(bool is_named) { is_named_ = is_named; }

 private:
  /// Where both positions are measured, a pair that failed with their guidance would fail without it too.
  [[nodiscard]] mosaic::MatchedPair pairOf(int earlier, int later) const {
    const bool was_guided =
        block_.views[earlier].position_prior.is_measured && block_.views[later].position_prior.is_measured;
    if (pairs_.contains({earlier, later}) && (was_guided || areJoined(earlier, later)))
      return pairs_.at({earlier, later});
    const mosaic::PairGeometry geometry{cameraOf(earlier), cameraOf(later)};
    if (was_guided && !is_named_ && job_.library.features(later)->size() > mosaic::kQuickFeatures) {
      // Most frames that only look alike fail at once.
      mosaic::MatchedPair quick = job_.library.match(earlier, later, {geometry.first, geometry.second, {}, true});
      if (mosaic::countInliers(quick.matches) == 0) return quick;
    }
    return job_.library.match(earlier, later, geometry);
  }

  [[nodiscard]] TripletPairs pairsOf(const nav::Triplet& frames) const {
    TripletPairs pairs;
    tbb::parallel_for(0, 3, [&](int i) { pairs[i] = pairOf(frames[i / 2], frames[i == 0 ? 1 : 2]); });
    return pairs;
  }

  const Job& job_;
  const nav::Block& block_;
  BlockPairs& pairs_;
  mosaic::PlaceIndex places_;
  bool is_named_ = true;
};

}  // namespace

std::vector<BlockLoop> findLoops(const Job& job, const nav::TelemetryBlock& scene, std::span<const int> usable,
                                 std::span<const nav::Triplet> named, BlockPairs& pairs) {
  LoopMatches matches(job, scene.block, pairs);
  nav::BlockLoops closer(scene, usable, matches, job.plan.edits.image_updates_off);
  std::vector<BlockLoop> loops;
  for (const nav::Triplet& frames : named) loops.push_back({closer.tryNamed(frames), true});
  if (!job.plan.uses(Aid::kLoop)) return loops;
  matches.setNamed(false);
  job.progress.begin("Closing loops", usable.size());
  for (const int frame : usable) {
    for (nav::UpdateRecord& record : closer.update(frame)) loops.push_back({std::move(record)});
    job.progress.advance();
  }
  return loops;
}

}  // namespace triptych::app
