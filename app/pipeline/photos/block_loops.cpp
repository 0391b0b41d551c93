#include "app/pipeline/photos/block_loops.h"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include "app/pipeline/matching/pair_choice.h"
#include "app/pipeline/matching/triplet_tracks.h"
#include "app/settings/options.h"
#include "mosaic/places/place_index.h"
#include "nav/aids/loop/drift_gate.h"
#include "nav/aids/loop/loop_search.h"
#include "nav/aids/loop/triplet_rating.h"
#include "nav/aids/loop/triplet_update.h"

namespace triptych::app {
namespace {

struct Attempt {
  nav::UpdateRecord record;
  TripletPairs pairs;
  Vector2d shift = Vector2d::Zero();
};

class LoopFinder {
 public:
  LoopFinder(const Job& job, const nav::TelemetryBlock& scene, std::span<const int> usable, BlockPairs& pairs)
      : job_(job), scene_(scene), pairs_(pairs), gate_(scene, usable, [&](int first, int second) {
          const auto pair = pairs.find({first, second});
          return pair != pairs.end() && isStrong(pair->second, job.plan.settings.pair_inliers);
        }) {}

  void tryNamed(const nav::Triplet& frames) { take(attempt(frames), true); }
  /// Frames come in order.
  void visit(int frame);
  [[nodiscard]] const std::vector<BlockLoop>& loops() const { return loops_; }

 private:
  [[nodiscard]] const nav::Camera& cameraOf(int view) const { return scene_.block.cameraOf(view); }
  /// In heights above the ground.
  [[nodiscard]] double distance(int first, int second) const {
    const std::vector<nav::View>& views = scene_.block.views;
    return (views[first].world_from_camera.position - views[second].world_from_camera.position).norm() /
           scene_.heights[first];
  }
  [[nodiscard]] bool hasLeft(int stored, int frame) const;
  [[nodiscard]] mosaic::MatchedPair pairOf(int earlier, int later) const;
  [[nodiscard]] Attempt attempt(const nav::Triplet& frames) const;
  void take(const Attempt& attempt, bool is_named);
  void closeOn(int frame);
  void store(int frame);

  const Job& job_;
  const nav::TelemetryBlock& scene_;
  BlockPairs& pairs_;
  nav::DriftGate gate_;
  mosaic::PlaceIndex places_;
  std::optional<int> first_;     ///< Of the pair that is being formed.
  std::map<int, int> unopened_;  ///< Stored pairs, second frame by first, whose ground has not yet been left.
  std::map<int, int> open_;
  std::map<int, double> path_m_;  ///< Flown to each frame that was visited.
  std::vector<BlockLoop> loops_;
};

bool LoopFinder::hasLeft(int stored, int frame) const {
  const nav::Camera& camera = cameraOf(frame);
  if (distance(stored, frame) <= camera.diagonal() / camera.fx) return false;
  const Vector3d centre =
      scene_.block.views[stored].world_from_camera.inverse() * scene_.groundAt(frame, camera.centre());
  const auto pixel = cameraOf(stored).project(centre);
  return !pixel || !cameraOf(stored).contains(*pixel) ||
         path_m_.at(frame) - path_m_.at(stored) > nav::kLoopPathInRanges * centre.norm();
}

/// Where both positions are measured, a pair that failed with their guidance would fail without it too.
mosaic::MatchedPair LoopFinder::pairOf(int earlier, int later) const {
  const std::vector<nav::View>& views = scene_.block.views;
  const bool was_guided = views[earlier].position_prior.is_measured && views[later].position_prior.is_measured;
  const auto known = pairs_.find({earlier, later});
  if (known != pairs_.end() && (was_guided || isStrong(known->second, job_.plan.settings.pair_inliers)))
    return known->second;
  return job_.library.match(earlier, later, {cameraOf(earlier), cameraOf(later)});
}

Attempt LoopFinder::attempt(const nav::Triplet& frames) const {
  Attempt result;
  tbb::parallel_for(0, 3, [&](int i) { result.pairs[i] = pairOf(frames[i / 2], frames[i == 0 ? 1 : 2]); });
  const std::vector<nav::Track> tracks =
      tracksOf(result.pairs, [this](int view) -> const nav::Camera& { return cameraOf(view); });
  const double t = job_.flight.frames[frames[2]].t;
  if (const auto lack = nav::lackOfCommonGround(tracks)) return {nav::refusalOf(frames, t, *lack)};

  const int stored =
      mosaic::countInliers(result.pairs[1].matches) >= mosaic::countInliers(result.pairs[2].matches) ? 0 : 1;
  const nav::Misclosure misclosure = nav::misclosureOf(scene_, viewPairOf(result.pairs[1 + stored]));
  result.shift = misclosure.shift;
  result.record = {t, nav::Aid::kLoop, {frames.begin(), frames.end()}, nav::countCommon(tracks)};
  result.record.innovation_m = misclosure.shift.norm();
  result.record.accepted = gate_.allows(frames[stored], frames[2], misclosure);
  if (!result.record.accepted) {
    result.record.reason = fmt::format(
        "the images move the frame by {:.3g} m and {:.0f}°, more than it can have drifted, so the ground may only look "
        "alike",
        misclosure.shift.norm(), degrees(std::abs(misclosure.turn)));
  }
  return result;
}

void LoopFinder::take(const Attempt& attempt, bool is_named) {
  loops_.push_back({attempt.record, is_named});
  if (!attempt.record.accepted) return;
  for (const mosaic::MatchedPair& pair : attempt.pairs) pairs_[{pair.first, pair.second}] = pair;
}

void LoopFinder::closeOn(int frame) {
  constexpr std::size_t kMostLookAlikes = 2;
  constexpr int kFewestCommon = 20;
  std::vector<Attempt> passed;
  for (const int first : places_.search(*job_.library.features(frame), kMostLookAlikes)) {
    Attempt tried = attempt({first, open_.at(first), frame});
    if (tried.record.inliers < kFewestCommon) continue;
    if (tried.record.accepted) {
      passed.push_back(std::move(tried));
    } else {
      take(tried, false);
    }
  }
  if (passed.empty()) return;
  Attempt best = std::ranges::max(passed, {}, [](const Attempt& tried) { return tried.record.inliers; });
  const auto disagrees = [&](const Attempt& other) {
    return (other.shift - best.shift).norm() > scene_.heights[frame] / 2;
  };
  if (std::ranges::any_of(passed, disagrees)) {
    best.record.accepted = false;
    best.record.reason = "this ground looks like two places of the flight, and the position cannot tell which it is";
  } else {
    places_.remove(best.record.frames[0]);
  }
  take(best, false);
}

void LoopFinder::store(int frame) {
  const nav::Camera& camera = cameraOf(frame);
  constexpr double kBaselineShareOfView = 0.2;
  if (first_ && distance(*first_, frame) < kBaselineShareOfView * std::min(camera.width, camera.height) / camera.fx)
    return;
  if (first_ && isStrong(pairOf(*first_, frame), job_.plan.settings.pair_inliers)) {
    if (!job_.plan.edits.image_updates_off.bars(*first_, frame)) unopened_[*first_] = frame;
    first_.reset();
  } else {
    first_ = frame;
  }
}

void LoopFinder::visit(int frame) {
  const auto [last, flown_m] = path_m_.empty() ? std::pair<const int, double>(frame, 0) : *path_m_.rbegin();
  path_m_[frame] = flown_m + distance(last, frame) * scene_.heights[last];
  for (auto at = unopened_.begin(); at != unopened_.end();) {
    const bool is_left = hasLeft(at->first, frame);
    if (is_left) {
      places_.add(at->first, *job_.library.features(at->first));
      open_.insert(*at);
    }
    at = is_left ? unopened_.erase(at) : std::next(at);
  }
  closeOn(frame);
  store(frame);
}

}  // namespace

std::vector<BlockLoop> findLoops(const Job& job, const nav::TelemetryBlock& scene, std::span<const int> usable,
                                 std::span<const nav::Triplet> named, BlockPairs& pairs) {
  LoopFinder finder(job, scene, usable, pairs);
  for (const nav::Triplet& frames : named) finder.tryNamed(frames);
  if (!job.plan.uses(Aid::kLoop)) return finder.loops();
  job.progress.begin("Closing loops", usable.size());
  for (const int frame : usable) {
    finder.visit(frame);
    job.progress.advance();
  }
  return finder.loops();
}

}  // namespace triptych::app
