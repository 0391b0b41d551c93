#include "app/pipeline/matching/triplet_tracks.h"

#include <tbb/parallel_for.h>

#include "mosaic/matching/track_builder.h"
#include "nav/geometry/spread.h"

namespace triptych::app {

mosaic::MatchedPair matchFreely(const mosaic::FrameLibrary& library, const CameraOfFrame& camera_of, int earlier,
                                int later) {
  return library.match(later, earlier, {camera_of(later), camera_of(earlier)});
}

TripletPairs matchTriplet(const mosaic::FrameLibrary& library, const CameraOfFrame& camera_of,
                          const nav::Triplet& frames) {
  TripletPairs pairs;
  tbb::parallel_for(0, 3,
                    [&](int i) { pairs[i] = matchFreely(library, camera_of, frames[i / 2], frames[i == 0 ? 1 : 2]); });
  return pairs;
}

TripletPairs matchForeignTriplet(const mosaic::FrameLibrary& library, const CameraOfFrame& camera_of,
                                 const std::array<mosaic::KeyedFeatures, 3>& frames) {
  TripletPairs pairs;
  tbb::parallel_for(0, 3, [&](int i) {
    const int earlier = i / 2;
    const int later = i == 0 ? 1 : 2;
    pairs[i] = library.match(frames[later], frames[earlier], {camera_of(later), camera_of(earlier)});
    std::tie(pairs[i].first, pairs[i].second) = std::pair(later, earlier);
  });
  return pairs;
}

std::vector<nav::Track> tracksOf(const TripletPairs& pairs, const CameraOfFrame& camera_of) {
  // Points have correlated errors, above all from the lens, so more of them would make the update overconfident.
  constexpr std::size_t kMostCommon = 120;
  constexpr std::size_t kMostOfEachPair = 30;
  mosaic::TrackBuilder builder(mosaic::TrackBuilder::Meeting::kMerge);
  for (const mosaic::MatchedPair& pair : pairs) builder.add(pair.first, pair.second, pair.matches);
  std::map<std::vector<int>, std::vector<const mosaic::KeypointTrack*>> by_frames;
  for (const auto& [id, track] : builder.tracks()) {
    std::vector<int> frames;
    for (const auto& seen : track) frames.push_back(seen.first);
    if (frames.size() >= 2) by_frames[frames].push_back(&track);
  }

  std::vector<nav::Track> tracks;
  for (auto& [frames, group] : by_frames) {
    std::ranges::stable_sort(group, {}, [](const auto* track) { return track->rbegin()->second.sigma_px; });
    std::vector<Vector2d> pixels;
    for (const mosaic::KeypointTrack* track : group) pixels.push_back(track->rbegin()->second.pixel());
    const nav::Camera& last = camera_of(frames.back());
    for (const std::size_t i : nav::spreadOver(pixels, Vector2d(last.width, last.height),
                                               frames.size() == 3 ? kMostCommon : kMostOfEachPair)) {
      nav::Track& track = tracks.emplace_back();
      for (const auto& [frame, keypoint] : *group[i])
        track.push_back(nav::observe(camera_of(frame), frame, keypoint.pixel(), keypoint.sigma_px));
    }
  }
  return tracks;
}

}  // namespace triptych::app
