#include "mosaic/matching/descriptor_search.h"

#include <numeric>
#include <set>
#include <span>

namespace triptych::mosaic {
namespace {

constexpr double kRatio = 0.8;

/// Sixteen bits, because processors multiply and add pairs of those in one step.
struct alignas(32) WideDescriptor {
  std::array<std::int16_t, kDescriptorSize> values;
  int squared_length;
};

WideDescriptor widen(const Feature& feature) {
  WideDescriptor wide{};
  std::ranges::copy(feature.descriptor, wide.values.begin());
  wide.squared_length = std::inner_product(wide.values.begin(), wide.values.end(), wide.values.begin(), 0);
  return wide;
}

struct Nearest {
  int index = -1;
  int distance = std::numeric_limits<int>::max();  ///< Squared, as is the next.
  int next_distance = std::numeric_limits<int>::max();

  void offer(int rival, int rival_distance) {
    if (rival_distance >= next_distance) return;
    next_distance = std::max(distance, rival_distance);
    if (rival_distance >= distance) return;
    index = rival;
    distance = rival_distance;
  }
  [[nodiscard]] bool isClear() const { return index >= 0 && distance < square(kRatio) * next_distance; }
};

#ifdef __x86_64__
[[gnu::target_clones("avx2", "default")]]
#endif
Nearest
compare(const WideDescriptor& query, int query_index, std::span<const int> reach,
        std::span<const WideDescriptor> targets, std::span<Nearest> nearest_to_targets) {
  Nearest nearest;
  for (const int index : reach) {
    const WideDescriptor& target = targets[index];
    int product = 0;
#pragma GCC unroll 8
    for (int i = 0; i < kDescriptorSize; ++i) product += query.values[i] * target.values[i];
    const int distance = query.squared_length + target.squared_length - 2 * product;
    nearest.offer(index, distance);
    nearest_to_targets[index].offer(query_index, distance);
  }
  return nearest;
}

void findWithinReach(const Feature& feature, std::span<const Vector2d> targets, const PairGeometry& geometry,
                     std::vector<int>& reach) {
  reach.clear();
  const double radius = geometry.guide->radius_px;
  const auto centre = geometry.predict(feature.spot.pixel());
  if (!centre || !geometry.second.contains(*centre, radius)) return;
  auto at =
      std::ranges::lower_bound(targets, centre->y() - radius, {}, [](const Vector2d& pixel) { return pixel.y(); });
  for (; at != targets.end() && at->y() <= centre->y() + radius; ++at) {
    if ((*at - *centre).squaredNorm() <= square(radius)) reach.push_back(static_cast<int>(at - targets.begin()));
  }
}

}  // namespace

std::vector<Candidate> findCandidates(const Features& first, const Features& second, const PairGeometry& geometry) {
  std::vector<WideDescriptor> targets;
  std::vector<Vector2d> target_pixels;
  for (const Feature& feature : second) {
    targets.push_back(widen(feature));
    target_pixels.push_back(feature.spot.pixel());
  }
  std::vector<int> reach(second.size());
  std::iota(reach.begin(), reach.end(), 0);
  std::vector<Nearest> forward;
  std::vector<Nearest> backward(second.size());
  for (int i = 0; i < std::ssize(first); ++i) {
    if (geometry.guide) findWithinReach(first[i], target_pixels, geometry, reach);
    forward.push_back(compare(widen(first[i]), i, reach, targets, backward));
  }

  std::vector<Candidate> candidates;
  std::set<int> first_spots;
  std::set<int> second_spots;
  for (int i = 0; i < std::ssize(first); ++i) {
    if (!forward[i].isClear() || backward[forward[i].index].index != i) continue;
    const Feature& found = second[forward[i].index];
    if (first_spots.insert(first[i].spot.id).second && second_spots.insert(found.spot.id).second)
      candidates.push_back({&first[i], &found});
  }
  return candidates;
}

}  // namespace triptych::mosaic
