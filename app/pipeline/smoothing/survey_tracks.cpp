#include "app/pipeline/smoothing/survey_tracks.h"

#include "app/pipeline/triplets/triplet_tracks.h"
#include "mosaic/matching/track_builder.h"
#include "nav/adjustment/tie_points.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

bool isUsable(const Voyage& voyage, int frame) {
  const FrameResult& result = voyage.solution().frames[frame];
  return result.status != FrameStatus::kRejected && result.world_from_camera;
}

mosaic::Matches inliersOf(const Voyage& voyage, const PairResult& pair) {
  mosaic::Matches matches =
      matchesOf(pair, voyage.solution(), voyage.job().plan.edits.points, voyage.run->repository());
  std::erase_if(matches,
                [](const mosaic::Match& match) { return match.is_inlier == 0 || mosaic::addedIndexOf(match.first); });
  return matches;
}

/// The papers' methods keep no tracks, so their frames are matched here: a scan's in turn, and each terrain fix's two.
std::vector<PairResult> pairsOf(const Voyage& voyage) {
  const Job& job = voyage.job();
  std::vector<PairResult> pairs = voyage.handover().neighbours;
  std::set<std::pair<int, int>> known;
  for (const PairResult& pair : pairs) known.insert(std::minmax(pair.first, pair.second));
  const auto add = [&](int earlier, int later) {
    if (!isUsable(voyage, earlier) || !isUsable(voyage, later) || !known.emplace(earlier, later).second) return;
    job.progress.throwIfCancelled();
    pairs.push_back(resultOf(matchFreely(
        job.library, [&](int frame) -> const nav::Camera& { return job.flight.cameraOf(frame); }, earlier, later)));
  };
  if (job.plan.scan_method && job.plan.scan_method != nav::ScanMethod::kTracks) {
    for (int frame = 1; frame < std::ssize(job.flight.frames); ++frame) add(frame - 1, frame);
  }
  for (const nav::UpdateRecord& update : voyage.solution().updates) {
    if (update.accepted && update.kind == nav::UpdateKind::kTerrain && update.frames.size() == 2)
      add(update.frames[0], update.frames[1]);
  }
  std::erase_if(pairs, [&](const PairResult& pair) {
    const std::set<int>& off = job.plan.edits.image_updates_off.sequential;
    return pair.inliers == 0 || off.contains(pair.first) || off.contains(pair.second);
  });
  std::ranges::stable_sort(pairs, {}, [](const PairResult& pair) { return std::max(pair.first, pair.second); });
  return pairs;
}

/// A long track is cut, as it would join all its frames in the equations, and as a feature creeps.
void addPieces(const Voyage& voyage, const mosaic::SpotTrack& track, std::vector<nav::TiePoint>& pieces) {
  constexpr std::size_t kLongest = 14;
  std::vector<nav::ImagePoint> seen;
  for (const auto& [frame, spot] : track) {
    if (const auto view = voyage.viewOf(frame)) seen.push_back({*view, spot.pixel(), spot.sigma_px});
  }
  const std::size_t count = seen.size() < 2 ? 0 : (seen.size() + kLongest - 1) / kLongest;
  for (std::size_t i = 0; i < count; ++i) {
    const auto piece = std::span(seen).first(seen.size() * (i + 1) / count).subspan(seen.size() * i / count);
    pieces.push_back({Vector3d::Zero(), {piece.begin(), piece.end()}});
  }
}

}  // namespace

std::set<int> chooseKeyframes(const Voyage& voyage, const std::set<int>& wanted) {
  constexpr std::size_t kShortFlight = 300;  // Frames.
  constexpr double kLeastMove = 0.15;        // Of a frame's shorter side.
  constexpr double kLongestPause = 2;        // s
  const std::vector<FrameResult>& frames = voyage.solution().frames;
  std::map<int, const PairResult*> with_last;
  for (const PairResult& pair : voyage.handover().neighbours) {
    if (pair.first == pair.second + 1 && frames.size() > kShortFlight) with_last[pair.first] = &pair;
  }
  std::set<int> keyframes;
  double moved = 0;
  for (int frame = 0; frame < std::ssize(frames); ++frame) {
    if (!isUsable(voyage, frame)) continue;
    std::vector<double> steps;
    for (const mosaic::Match& match :
         with_last.contains(frame) ? inliersOf(voyage, *with_last[frame]) : mosaic::Matches())
      steps.push_back((match.first.pixel() - match.second.pixel()).norm());
    // Where the chain of matches breaks, both ends are kept.
    const bool is_end = steps.empty() || keyframes.empty() || !with_last.contains(frame + 1);
    if (!is_end)
      moved += nav::median(std::move(steps)) / std::min(frames[frame].camera.width, frames[frame].camera.height);
    if (!is_end && moved < kLeastMove && !wanted.contains(frame) &&
        frames[frame].t < frames[*keyframes.rbegin()].t + kLongestPause)
      continue;
    keyframes.insert(frame);
    moved = 0;
  }
  return keyframes;
}

// Tracks are chained a stretch at a time, so that memory does not grow with the flight.
std::vector<nav::TiePoint> tracksOf(const Voyage& voyage, const nav::Block& block) {
  constexpr std::size_t kPairsInStretch = 1000;
  constexpr std::size_t kPointsPerView = 100;  // Frames share their errors, so more would only claim to tell more.
  const std::vector<PairResult> pairs = pairsOf(voyage);
  std::vector<nav::TiePoint> tracks;
  for (std::size_t first = 0; first < pairs.size(); first += kPairsInStretch) {
    mosaic::TrackBuilder builder(mosaic::TrackBuilder::Meeting::kMerge);
    for (const PairResult& pair : std::span(pairs).subspan(first, std::min(kPairsInStretch, pairs.size() - first))) {
      voyage.job().progress.throwIfCancelled();
      builder.add(pair.first, pair.second, inliersOf(voyage, pair));
    }
    std::vector<nav::TiePoint> pieces;
    for (const auto& entry : builder.tracks()) addPieces(voyage, entry.second, pieces);
    std::ranges::stable_sort(pieces, {}, [](const nav::TiePoint& piece) { return piece.seen.front().sigma_px; });
    std::ranges::move(nav::thinned(block, std::move(pieces), kPointsPerView), std::back_inserter(tracks));
  }
  for (const mosaic::MarkedPoint& point : voyage.job().plan.edits.points.added) {
    mosaic::SpotTrack track;
    for (const auto& [frame, pixel] : point)
      track[frame] = mosaic::spotMarkedAt(pixel, 0, voyage.job().flight.cameraOf(frame));
    addPieces(voyage, track, tracks);
  }
  return tracks;
}

}  // namespace triptych::app
