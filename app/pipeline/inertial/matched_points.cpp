#include "app/pipeline/inertial/matched_points.h"

namespace triptych::app {
namespace {

std::vector<PairResult> joined(std::vector<PairResult> all, std::map<std::pair<int, int>, PairResult> others) {
  for (const PairResult& pair : all) others.erase({pair.first, pair.second});
  for (const auto& entry : others) all.push_back(entry.second);
  return all;
}

}  // namespace

MatchedPoints::MatchedPoints(const Job& job)
    : job_(job),
      camera_of_([&flight = job.flight](int frame) -> const nav::Camera& { return flight.cameraOf(frame); }),
      tracker_(job),
      scans_(job) {}

std::vector<nav::Track> MatchedPoints::pair(int earlier, int later) {
  std::vector<nav::Track> tracks;
  for (const mosaic::Match& match : matchFreely(job_.library, camera_of_, earlier, later).matches) {
    if (match.is_inlier == 0) continue;
    tracks.push_back({nav::observe(cameraOf(earlier), earlier, match.second.pixel(), match.second.sigma_px),
                      nav::observe(cameraOf(later), later, match.first.pixel(), match.first.sigma_px)});
  }
  return tracks;
}

std::vector<nav::Track> MatchedPoints::triplet(const nav::Triplet& frames) {
  const TripletPairs pairs = matchTriplet(job_.library, camera_of_, frames);
  for (const mosaic::MatchedPair& pair : pairs) {
    if (mosaic::countInliers(pair.matches) > 0) triplet_pairs_[{pair.first, pair.second}] = resultOf(pair);
  }
  return tracksOf(pairs, camera_of_);
}

std::optional<double> MatchedPoints::heightAboveGround(const nav::Filter& filter,
                                                       std::optional<double> scene_depth) const {
  const auto& [frame, pose] = *filter.state().poses.rbegin();
  const auto plane = tracker_.planeSeenFrom(filter, frame, scene_depth);
  const double height = plane ? plane->point.z() - pose.position.z() : 0;
  return height > 0 ? std::optional(height) : std::nullopt;
}

std::vector<int> MatchedPoints::lookAlikes(int frame) {
  constexpr std::size_t kMost = 3;
  return places_.search(*job_.library.features(frame), kMost);
}

std::vector<PairResult> MatchedPoints::neighbours() const {
  std::map<std::pair<int, int>, PairResult> scanned;
  for (const PairResult& pair : scans_.pairs()) scanned[{pair.first, pair.second}] = pair;
  return joined(tracker_.pairs(), scanned);
}

std::vector<PairResult> MatchedPoints::pairs() const {
  return joined(neighbours(), triplet_pairs_);
}

}  // namespace triptych::app
