#include "app/pipeline/matching/pair_choice.h"

#include <map>

#include <tbb/parallel_for.h>

#include "nav/geometry/point_index.h"

namespace triptych::app {
namespace {

nav::PointIndex indexOfCameras(const nav::Block& block, std::span<const int> views) {
  std::vector<nav::PointIndex::Entry> entries;
  for (const int view : views) entries.push_back({view, block.views[view].world_from_camera.position});
  return nav::PointIndex(std::move(entries));
}

/// A weight from 0 to 1 that falls as the lines of sight diverge, as around an orbit, since matching gets harder.
double likeness(const nav::View& first, const nav::View& second) {
  const double cosine =
      (first.world_from_camera.rotation * Vector3d::UnitZ()).dot(second.world_from_camera.rotation * Vector3d::UnitZ());
  return square(square(std::max(cosine, 0.0)));
}

/// The pose sigmas for guided matching: small for a view with tie points, and otherwise those of its telemetry.
mosaic::PoseSigmas uncertaintyOf(const nav::View& view, bool is_tied) {
  return is_tied || !view.has_telemetry
             ? mosaic::PoseSigmas{0, radians(1)}
             : mosaic::PoseSigmas{view.position_prior.sigma_h, view.attitude_prior.sigma_tilt};
}

}  // namespace

std::vector<PairRequest> pairsByTelemetry(const nav::Block& block, std::span<const int> usable,
                                          std::size_t neighbours) {
  constexpr std::ptrdiff_t kFollowersWithoutPosition = 12;
  constexpr std::ptrdiff_t kAllFollowers = 4;
  const auto is_placed = [&](int view) { return block.views[view].position_prior.is_measured; };
  std::vector<int> placed;
  std::ranges::copy_if(usable, std::back_inserter(placed), is_placed);

  const nav::PointIndex index = indexOfCameras(block, placed);
  std::set<std::pair<int, int>> pairs;
  for (std::ptrdiff_t i = 0; i < std::ssize(usable); ++i) {
    const int view = usable[i];
    for (std::ptrdiff_t j = i + 1; j < std::ssize(usable) && j <= i + kFollowersWithoutPosition; ++j) {
      // Neighbours overlap, so beyond the first few, every second one meets any ground that the others would.
      const bool is_tried = j - i <= kAllFollowers || (j - i) % 2 == 0;
      if (j == i + 1 || (is_tried && (!is_placed(view) || !is_placed(usable[j])))) pairs.emplace(view, usable[j]);
    }
    if (!is_placed(view)) continue;
    for (const int other : index.nearest(block.views[view].world_from_camera.position, neighbours,
                                         [&](int near) { return near != view; }))
      pairs.insert(std::minmax(view, other));
  }
  std::vector<PairRequest> requests;
  requests.reserve(pairs.size());
  for (const auto& [first, second] : pairs)
    requests.push_back({first, second, {block.cameraOf(first), block.cameraOf(second)}});
  return requests;
}

std::vector<PairRequest> pairsByOverlap(const nav::Block& block, std::span<const int> usable,
                                        std::span<const nav::Plane> grounds, std::size_t pairs_per_view,
                                        const PairFilter& filter) {
  constexpr std::size_t kNearest = 60;
  constexpr double kLeastOverlap = 0.03;
  const std::vector<int> counts = nav::pointsPerView(block);
  const auto request = [&](int first, int second) {
    const nav::View& from = block.views[first];
    const nav::View& to = block.views[second];
    const mosaic::PoseSigmas a = uncertaintyOf(from, counts[first] > 0);
    const mosaic::PoseSigmas b = uncertaintyOf(to, counts[second] > 0);
    const mosaic::Guide guide =
        mosaic::guideOver(grounds[first], from.world_from_camera, to.world_from_camera, block.cameraOf(second),
                          {std::hypot(a.position_m, b.position_m), std::hypot(a.attitude, b.attitude)});
    return PairRequest{first, second, {block.cameraOf(first), block.cameraOf(second), guide}};
  };

  const nav::PointIndex index = indexOfCameras(block, usable);
  std::vector<std::vector<int>> partners(usable.size());
  tbb::parallel_for(std::size_t{0}, usable.size(), [&](std::size_t i) {
    const int view = usable[i];
    const auto is_wanted = [&](int other) {
      return other != view && (!filter.is_wanted || filter.is_wanted(view, other));
    };
    const double reach = filter.reaches_m.empty() ? std::numeric_limits<double>::infinity() : filter.reaches_m[view];
    std::multimap<double, int, std::greater<>> by_overlap;
    for (const int other : index.nearest(block.views[view].world_from_camera.position, kNearest, is_wanted, reach))
      by_overlap.emplace(request(view, other).geometry.overlap() * likeness(block.views[view], block.views[other]),
                         other);
    for (const auto& [overlap, other] : by_overlap) {
      if (overlap >= kLeastOverlap && partners[i].size() < pairs_per_view) partners[i].push_back(other);
    }
  });
  std::set<std::pair<int, int>> pairs;
  for (std::size_t i = 0; i < usable.size(); ++i) {
    for (const int other : partners[i]) pairs.insert(std::minmax(usable[i], other));
  }
  std::vector<PairRequest> requests;
  requests.reserve(pairs.size());
  for (const auto& [first, second] : pairs) requests.push_back(request(first, second));
  return requests;
}

std::vector<mosaic::MatchedPair> matchAll(const Job& job, const char* stage, const std::vector<PairRequest>& requests) {
  job.progress.begin(stage, requests.size());
  std::vector<mosaic::MatchedPair> matched(requests.size());
  tbb::parallel_for(std::size_t{0}, requests.size(), [&](std::size_t i) {
    matched[i] = job.library.match(requests[i].first, requests[i].second, requests[i].geometry);
    job.progress.advance();
  });
  return matched;
}

nav::ViewPair viewPairOf(const mosaic::MatchedPair& pair) {
  nav::ViewPair inliers{pair.first, pair.second};
  for (const mosaic::Match& match : pair.matches) {
    if (match.is_inlier != 0) inliers.pixels.emplace_back(match.first.pixel(), match.second.pixel());
  }
  return inliers;
}

}  // namespace triptych::app
