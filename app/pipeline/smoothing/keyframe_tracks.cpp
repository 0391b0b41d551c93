#include "app/pipeline/smoothing/keyframe_tracks.h"

#include "app/pipeline/matching/tie_tracks.h"
#include "app/pipeline/matching/triplet_tracks.h"
#include "mosaic/matching/track_builder.h"
#include "nav/geometry/statistics.h"
#include "nav/graph/tie_points.h"

namespace triptych::app {
namespace {

bool isUsable(const GraphPart& part, int frame) {
  const FrameResult& result = part.solution().frames[frame];
  return result.status != FrameStatus::kRejected && result.world_from_camera;
}

mosaic::Matches inliersOf(const GraphPart& part, const PairResult& pair) {
  mosaic::Matches matches = matchesOf(pair, part.solution(), part.job().plan.edits.points, part.run->repository());
  std::erase_if(matches,
                [](const mosaic::Match& match) { return match.is_inlier == 0 || mosaic::addedIndexOf(match.first); });
  return matches;
}

/// The papers' methods keep no tracks, so their frames are matched here: a scan's in turn, and each terrain fix's two.
std::vector<PairResult> pairsOf(const GraphPart& part) {
  const Job& job = part.job();
  std::vector<PairResult> pairs = part.handover().neighbours;
  std::set<std::pair<int, int>> known;
  for (const PairResult& pair : pairs) known.insert(std::minmax(pair.first, pair.second));
  const auto add = [&](int earlier, int later) {
    if (!isUsable(part, earlier) || !isUsable(part, later) || !known.emplace(earlier, later).second) return;
    job.progress.throwIfCancelled();
    pairs.push_back(resultOf(matchFreely(
        job.library, [&](int frame) -> const nav::Camera& { return job.flight.cameraOf(frame); }, earlier, later)));
  };
  if (job.plan.scan_method && job.plan.scan_method != nav::ScanMethod::kTracks) {
    for (int frame = 1; frame < std::ssize(job.flight.frames); ++frame) add(frame - 1, frame);
  }
  for (const nav::UpdateRecord& update : part.solution().updates) {
    if (update.accepted && update.kind == nav::Aid::kTerrain && update.frames.size() == 2)
      add(update.frames[0], update.frames[1]);
  }
  pairs.insert(pairs.end(), part.overlaps.begin(), part.overlaps.end());
  std::erase_if(pairs, [&](const PairResult& pair) {
    const std::set<int>& off = job.plan.edits.image_updates_off.sequential;
    return pair.inliers == 0 || off.contains(pair.first) || off.contains(pair.second);
  });
  std::ranges::stable_sort(pairs, {}, [](const PairResult& pair) { return std::max(pair.first, pair.second); });
  return pairs;
}

}  // namespace

std::set<int> chooseKeyframes(const GraphPart& part, const std::set<int>& wanted) {
  constexpr std::size_t kShortFlight = 300;  // Frames.
  constexpr double kLeastMove = 0.15;        // Of a frame's shorter side.
  constexpr double kLongestPause = 2;        // s
  const std::vector<FrameResult>& frames = part.solution().frames;
  const Flight& flight = part.job().flight;
  std::map<int, const PairResult*> with_last;
  std::set<int> continued;
  for (const PairResult& pair : part.handover().neighbours) {
    if (frames.size() <= kShortFlight || flight.frameBefore(pair.first) != pair.second) continue;
    with_last[pair.first] = &pair;
    continued.insert(pair.second);
  }
  std::set<int> keyframes;
  // By camera: its last keyframe, and how far its view has moved since.
  std::map<int, std::pair<std::optional<int>, double>> progress;
  for (int frame = 0; frame < std::ssize(frames); ++frame) {
    if (!isUsable(part, frame)) continue;
    auto& [last, moved] = progress[flight.mountOf(frame)];
    std::vector<double> steps;
    for (const mosaic::Match& match :
         with_last.contains(frame) ? inliersOf(part, *with_last[frame]) : mosaic::Matches())
      steps.push_back((match.first.pixel() - match.second.pixel()).norm());
    // Where the chain of matches breaks, both ends are kept.
    const bool is_end = steps.empty() || !last || !continued.contains(frame);
    if (!is_end)
      moved += nav::median(std::move(steps)) / std::min(frames[frame].camera.width, frames[frame].camera.height);
    if (!is_end && moved < kLeastMove && !wanted.contains(frame) && frames[frame].t < frames[*last].t + kLongestPause)
      continue;
    keyframes.insert(frame);
    last = frame;
    moved = 0;
  }
  return keyframes;
}

// Tracks are chained a stretch at a time, so that memory does not grow with the flight.
std::vector<nav::TiePoint> tracksOf(const GraphPart& part, const nav::Block& block) {
  constexpr std::size_t kPairsInStretch = 1000;
  // A longer track would join all its frames in the equations, and a keypoint creeps along one.
  constexpr std::size_t kLongestTrack = 14;
  constexpr std::size_t kPointsPerView = 100;  // Frames share their errors, so more would only claim to tell more.
  // A flight of hours keeps fewer, to bound the graph's memory.
  constexpr std::size_t kFewestPointsPerView = 30;
  constexpr std::size_t kPointsInAll = 400'000;
  const std::size_t per_view = std::clamp(kPointsInAll / (part.views.size() + 1), kFewestPointsPerView, kPointsPerView);
  const std::vector<PairResult> pairs = pairsOf(part);
  std::vector<nav::TiePoint> tracks;
  for (std::size_t first = 0; first < pairs.size(); first += kPairsInStretch) {
    mosaic::TrackBuilder builder(mosaic::TrackBuilder::Meeting::kMerge);
    for (const PairResult& pair : std::span(pairs).subspan(first, std::min(kPairsInStretch, pairs.size() - first))) {
      part.job().progress.throwIfCancelled();
      builder.add(pair.first, pair.second, inliersOf(part, pair));
    }
    std::vector<nav::TiePoint> segments;
    for (const auto& entry : builder.tracks()) addTiePoints(entry.second, part.viewFinder(), kLongestTrack, segments);
    std::ranges::stable_sort(segments, {}, [](const nav::TiePoint& segment) { return segment.seen.front().sigma_px; });
    std::ranges::move(nav::thinned(block, std::move(segments), per_view), std::back_inserter(tracks));
  }
  for (const mosaic::MarkedPoint& point : part.job().plan.edits.points.added) {
    mosaic::KeypointTrack track;
    for (const auto& [frame, pixel] : point)
      track[frame] = mosaic::keypointMarkedAt(pixel, 0, part.job().flight.cameraOf(frame));
    addTiePoints(track, part.viewFinder(), kLongestTrack, tracks);
  }
  return tracks;
}

}  // namespace triptych::app
