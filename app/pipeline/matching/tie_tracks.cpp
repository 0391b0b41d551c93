#include "app/pipeline/matching/tie_tracks.h"

namespace triptych::app {

void addTiePoints(const mosaic::KeypointTrack& track, const ViewOfFrame& view_of, std::size_t longest,
                  std::vector<nav::TiePoint>& points) {
  std::vector<nav::ImagePoint> seen;
  for (const auto& [frame, keypoint] : track) {
    if (const auto view = view_of(frame)) seen.push_back({*view, keypoint.pixel(), keypoint.sigma_px});
  }
  if (seen.size() < 2) return;
  const std::size_t count = 1 + (seen.size() - 1) / longest;
  // A track that links separate passes over the same ground is split round-robin, so that every part still links them.
  const bool joins_passes = std::ranges::adjacent_find(seen, [&](const nav::ImagePoint& a, const nav::ImagePoint& b) {
                              return static_cast<std::size_t>(b.view - a.view) > longest;
                            }) != seen.end();
  const std::size_t first = points.size();
  points.resize(first + count, {Vector3d::Zero()});
  for (nav::TiePoint& point : std::span(points).subspan(first)) point.seen.reserve((seen.size() + count - 1) / count);
  for (std::size_t i = 0; i < seen.size(); ++i)
    points[first + (joins_passes ? i % count : (i * count + count - 1) / seen.size())].seen.push_back(seen[i]);
}

}  // namespace triptych::app
