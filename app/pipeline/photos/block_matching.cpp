#include "app/pipeline/photos/block_matching.h"

#include <tbb/parallel_for.h>

#include "app/pipeline/live/live_feed.h"
#include "app/pipeline/photos/pair_choice.h"
#include "app/pipeline/photos/tag_review.h"
#include "app/pipeline/photos/view_choice.h"
#include "mosaic/matching/track_builder.h"
#include "nav/adjustment/reconstruction.h"
#include "nav/adjustment/tie_points.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

/// Of two attempts at one pair, the better is kept.
void matchInto(BlockPairs& pairs, const Job& job, const char* stage, const std::vector<PairRequest>& requests) {
  job.progress.begin(stage, requests.size());
  std::vector<mosaic::MatchedPair> matched(requests.size());
  tbb::parallel_for(std::size_t{0}, requests.size(), [&](std::size_t i) {
    matched[i] = job.library.match(requests[i].first, requests[i].second, requests[i].geometry);
    job.progress.advance();
  });
  for (mosaic::MatchedPair& pair : matched) {
    mosaic::MatchedPair& kept = pairs[{pair.first, pair.second}];
    if (mosaic::countInliers(pair.matches) >= mosaic::countInliers(kept.matches)) kept = std::move(pair);
  }
}

/// Gives a block its scale back if its positions show none, and moves guessed positions to where the images put their
/// views, so that they hold the block without shrinking it.
void holdScale(TelemetryBlock& scene) {
  std::vector<nav::View>& views = scene.block.views;
  if (const std::optional<double> held = scene.scale_height ? scene.scale_height : scene.hover_height) {
    const double factor = *held / nav::median(scene.heights);
    const Vector3d centre = std::ranges::min(views, {}, [](const nav::View& view) {
                              return view.position_prior.sigma_h;
                            }).world_from_camera.position;
    for (nav::View& view : views)
      view.world_from_camera.position = centre + factor * (view.world_from_camera.position - centre);
    for (nav::TiePoint& point : scene.block.points) point.position = centre + factor * (point.position - centre);
    for (double& height : scene.heights) height *= factor;
  }
  for (nav::View& view : views) {
    if (!view.position_prior.is_measured) view.position_prior.position = view.world_from_camera.position;
  }
}

struct StrongPairs {
  std::vector<const mosaic::MatchedPair*> matched;
  std::vector<nav::ViewPair> inliers;
};

/// The strongest first.
StrongPairs strongOf(const Job& job, const BlockPairs& pairs) {
  std::vector<const mosaic::MatchedPair*> strong;
  for (const auto& [frames, pair] : pairs) {
    if (isStrong(pair, job.plan.settings.pair_inliers)) strong.push_back(&pair);
  }
  std::ranges::stable_sort(strong, std::greater(),
                           [](const auto* pair) { return mosaic::countInliers(pair->matches); });
  std::vector<nav::ViewPair> view_pairs;
  for (const mosaic::MatchedPair* pair : strong) {
    nav::ViewPair& view_pair = view_pairs.emplace_back(nav::ViewPair{pair->first, pair->second});
    for (const mosaic::Match& match : pair->matches) {
      if (match.is_inlier != 0) view_pair.pixels.emplace_back(match.first.pixel(), match.second.pixel());
    }
  }
  return {std::move(strong), std::move(view_pairs)};
}

/// A very narrow view's rays say little of their range. Where the telemetry names the ground, the tracks as a whole are
/// held to it.
void holdOnNamedGround(const Job& job, const TelemetryBlock& scene, std::vector<nav::TiePoint>& tracks) {
  constexpr double kSigma = 3;  // m
  constexpr double kNarrow = radians(2);
  if (job.plan.terrain || !job.plan.ground_points.empty() || scene.scale_height) return;
  for (nav::TiePoint& track : tracks) {
    const nav::ImagePoint& seen = track.seen[track.seen.size() / 2];
    const nav::View& view = scene.block.views[seen.view];
    const nav::Camera& camera = scene.block.cameraOf(seen.view);
    const std::optional<double> height = job.flight.frames[seen.view].telemetry.height_above_target_m;
    const nav::Ray ray = camera.ray({view.attitude_prior.world_from_camera, view.position_prior.position}, seen.pixel);
    if (height && view.position_prior.is_measured && camera.halfWidth() < kNarrow && ray.direction.z() > kNarrow)
      track.control = {ray.at(*height / ray.direction.z()), Matrix3d::Identity() / (kSigma * std::sqrt(tracks.size()))};
  }
}

/// From one spot, the frames fit ground at any range, and best with the positions the nearer it is.
void holdAtFlyingHeight(const TelemetryBlock& scene, std::vector<nav::TiePoint>& tracks) {
  for (nav::TiePoint& track : tracks)
    track.guessed_range =
        nav::rangeToLevelGround(nav::rayOf(scene.block, track.seen[0]), scene.heights[track.seen[0].view]);
}

/// Places the views afresh from the pairs, and chains the pairs that agree with that into tracks.
std::vector<nav::TiePoint> placeAndChain(const Job& job, const BlockPairs& pairs, TelemetryBlock& scene) {
  const auto [strong, view_pairs] = strongOf(job, pairs);
  const nav::Placement placement =
      nav::placeViews(scene.block, view_pairs, scene.heights, scene.heights_are_known ? 0.2 : 3);
  scene.heights = placement.heights;
  holdScale(scene);

  mosaic::TrackBuilder builder(mosaic::TrackBuilder::Meeting::kMerge);
  for (std::size_t i = 0; i < strong.size(); ++i) {
    if (placement.agrees[i]) builder.add(strong[i]->first, strong[i]->second, strong[i]->matches);
  }
  std::vector<nav::TiePoint> tracks;
  for (const auto& [id, track] : builder.tracks()) {
    if (track.size() < 2) continue;
    nav::TiePoint& point = tracks.emplace_back();
    for (const auto& [view, spot] : track) point.seen.push_back({view, spot.pixel(), spot.sigma_px});
  }
  holdOnNamedGround(job, scene, tracks);
  if (scene.hover_height && job.plan.ground_points.empty()) holdAtFlyingHeight(scene, tracks);
  return tracks;
}

/// Takes each sortie's bias out of its telemetry, returns untied views to that, and takes each view's height above the
/// ground from the tie points.
void settle(TelemetryBlock& scene) {
  nav::Block& block = scene.block;
  std::vector<std::vector<double>> grounds(block.views.size());
  std::vector<double> all;
  for (const nav::TiePoint& point : block.points) {
    all.push_back(point.position.z());
    for (const nav::ImagePoint& seen : point.seen) grounds[seen.view].push_back(point.position.z());
  }
  const double usual = all.empty() ? 0 : nav::median(all);
  for (std::size_t i = 0; i < block.views.size(); ++i) {
    nav::View& view = block.views[i];
    if (view.shift) view.position_prior.position += block.shifts[*view.shift].value;
    if (grounds[i].empty())
      view.world_from_camera = {view.attitude_prior.world_from_camera, view.position_prior.position};
    if (all.empty()) continue;
    scene.heights[i] =
        std::max((grounds[i].empty() ? usual : nav::median(grounds[i])) - view.world_from_camera.position.z(), 1.0);
  }
  for (nav::Shift& shift : block.shifts) shift.value.setZero();
  scene.heights_are_known |= !all.empty();
  holdScale(scene);
}

void reconstructRoughly(const Job& job, const BlockPairs& pairs, TelemetryBlock& scene) {
  job.progress.begin("Placing frames", 1);
  const std::vector<nav::TiePoint> tracks = placeAndChain(job, pairs, scene);
  nav::reconstruct(scene.block, tracks, scene.heights, job.progress);
}

/// Whether a loop moves frames farther than the search for overlaps had allowed for.
bool movesFar(const std::vector<BlockLoop>& loops, const TelemetryBlock& scene) {
  constexpr double kShareOfHeight = 0.1;
  return std::ranges::any_of(loops, [&](const BlockLoop& loop) {
    return loop.record.accepted && loop.record.innovation_m > kShareOfHeight * scene.heights[loop.record.frames[2]];
  });
}

}  // namespace

BlockMatches matchAndAdjust(const Job& job, std::span<const int> usable, std::span<const nav::Triplet> named,
                            TelemetryBlock& scene) {
  const bool is_sequential = job.plan.followsFrames();
  BlockPairs pairs;
  if (is_sequential) {
    matchInto(pairs, job, "Matching neighbours", pairsByTelemetry(scene.block, usable, job.plan.settings.neighbours));
    reconstructInBestView(
        job, strongOf(job, pairs).inliers, [&](TelemetryBlock& one) { reconstructRoughly(job, pairs, one); }, scene);
    allowForMounting(job, scene.block);
    settle(scene);
    showLive(job, scene.world, scene.block);
    matchInto(pairs, job, "Matching overlaps",
              pairsByOverlap(scene.block, usable, scene.heights, job.plan.settings.overlaps));
  }
  BlockMatches result{.loops = findLoops(job, scene, usable, named, pairs)};
  if (is_sequential && movesFar(result.loops, scene)) {
    reconstructRoughly(job, pairs, scene);
    settle(scene);
    std::vector<PairRequest> requests = pairsByOverlap(scene.block, usable, scene.heights, job.plan.settings.overlaps);
    std::erase_if(requests, [&](const PairRequest& request) {
      const auto known = pairs.find({request.first, request.second});
      return known != pairs.end() && isStrong(known->second, job.plan.settings.pair_inliers);
    });
    matchInto(pairs, job, "Matching across loops", requests);
  }
  if (pairs.empty() && !is_sequential) return result;

  job.progress.begin("Adjusting frames", 2);
  const std::vector<nav::TiePoint> tracks = placeAndChain(job, pairs, scene);
  nav::reconstruct(scene.block, tracks, scene.heights, job.progress);
  job.progress.advance();
  nav::refine(scene.block, tracks, job.progress);
  settle(scene);
  reviewLoops(scene.block, result.loops);
  for (const auto& [frames, pair] : pairs) result.pairs.push_back(resultOf(pair));
  return result;
}

}  // namespace triptych::app
