#include "mosaic/matching/descriptor_search.h"

#include <numeric>
#include <span>

#include "mosaic/image/lanes.h"
#include "mosaic/matching/descriptor_products.h"

namespace triptych::mosaic {
namespace {

// Distances are half the squared length of two descriptors' difference, which fits sixteen bits.
constexpr std::uint16_t kNoDistance = 0xFFFF;

constexpr float kNoPlace = std::numeric_limits<float>::quiet_NaN();  // It fails every radius test.

/// A feature, and where it is sought or lies in the second frame.
struct Located {
  int index = 0;
  Eigen::Vector2f pixel;
};

/// Features that lie close together, so that a guide rules most batches out as a whole.
template <typename Values, int Size>
struct Batch {
  Values values;
  std::array<int, Size> indices{};
  std::array<float, Size> x{};
  std::array<float, Size> y{};
  std::array<std::uint16_t, Size> half_squares{};
  int count = 0;
  Eigen::AlignedBox2f box;

  Batch(const Features& features, std::span<const Located> rest) : count(std::min<int>(std::ssize(rest), Size)) {
    x.fill(kNoPlace);
    for (int i = 0; i < count; ++i) {
      const Descriptor& descriptor = features[rest[i].index].descriptor;
      values.set(i, descriptor);
      indices[i] = rest[i].index;
      x[i] = rest[i].pixel.x();
      y[i] = rest[i].pixel.y();
      half_squares[i] = (std::inner_product(descriptor.begin(), descriptor.end(), descriptor.begin(), 0) + 1) / 2;
      box.extend(rest[i].pixel);
    }
  }
};
using QueryBatch = Batch<QueryValues, kQueries>;
using TargetBatch = Batch<TargetValues, kTargets>;

/// Sorts in serpentine order, along strips that are about as wide as a batch is long.
void sortIntoStrips(std::vector<Located>& all, const nav::Camera& camera, std::size_t per_frame) {
  const auto width = static_cast<float>(
      std::sqrt(1.0 * kTargets * camera.width * camera.height / std::max<std::size_t>(per_frame, 1)));
  std::ranges::sort(all, {}, [&](const Located& one) {
    const int strip = static_cast<int>(std::floor(one.pixel.y() / width));
    return std::tuple(strip, strip % 2 == 0 ? one.pixel.x() : -one.pixel.x(), one.index);
  });
}

/// For each query of a batch, the best two so far in each lane.
struct Rivals {
  TargetLanes nearest[kQueries];
  TargetLanes next[kQueries];
  TargetLanes batch[kQueries];  ///< That of the nearest.
};

struct Targets {
  std::vector<TargetBatch> batches;
  std::vector<std::uint16_t> least;  ///< Each target's least distance to any query.
};

TRIPTYCH_KERNEL void compare(const QueryBatch& queries, float radius, Targets& targets, Rivals& rivals) {
  using Halves [[gnu::vector_size(32), gnu::aligned(2), gnu::may_alias]] = std::int16_t;
  for (int i = 0; i < kQueries; ++i) rivals.nearest[i] = rivals.next[i] = rivals.batch[i] = ~TargetLanes{};
  const float reach = radius * radius;
  Products products;
  for (std::size_t number = 0; number < targets.batches.size(); ++number) {
    const TargetBatch& batch = targets.batches[number];
    if (queries.box.squaredExteriorDistance(batch.box) > reach) continue;
    multiply(queries.values, batch.values, products);
    TargetLanes& least = *reinterpret_cast<TargetLanes*>(&targets.least[number * kTargets]);
    for (int i = 0; i < queries.count; ++i) {
      const auto isNear = [&](int first) __attribute__((always_inline)) {
        const Floats x = lanesAt(&batch.x[first]) - queries.x[i];
        const Floats y = lanesAt(&batch.y[first]) - queries.y[i];
        return reinterpret_cast<Halves>(x * x + y * y <= reach);
      };
      const Halves near =
          __builtin_shufflevector(isNear(0), isNear(kLanes), 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
      const TargetLanes distance = (*reinterpret_cast<const TargetLanes*>(batch.half_squares.data()) +
                                    queries.half_squares[i] - products.by_query[i]) |
                                   ~reinterpret_cast<TargetLanes>(near);
      least = lesserOf(least, distance);
      rivals.next[i] = lesserOf(rivals.next[i], greaterOf(rivals.nearest[i], distance));
      rivals.batch[i] =
          distance < rivals.nearest[i] ? TargetLanes{} + static_cast<std::uint16_t>(number) : rivals.batch[i];
      rivals.nearest[i] = lesserOf(rivals.nearest[i], distance);
    }
  }
}

struct Choice {
  int slot = -1;  ///< Among the targets, by batch and lane.
  std::uint16_t distance = kNoDistance;
};

/// The nearest target, if it passes the ratio test.
Choice choiceOf(const Rivals& rivals, int query, double ratio) {
  Choice best;
  std::uint16_t next = kNoDistance;
  for (int lane = 0; lane < kTargets; ++lane) {
    const std::uint16_t distance = rivals.nearest[query][lane];
    next = std::min({next, std::uint16_t{rivals.next[query][lane]}, std::max(distance, best.distance)});
    if (distance < best.distance) best = {rivals.batch[query][lane] * kTargets + lane, distance};
  }
  return best.distance < square(ratio) * next ? best : Choice();
}

std::vector<Located> queriesOf(const Features& features, const PairGeometry& geometry) {
  std::vector<Located> queries;
  for (int i = 0; i < std::ssize(features); ++i) {
    const auto centre = geometry.guide ? geometry.predict(features[i].keypoint.pixel()) : Vector2d::Zero();
    if (!geometry.guide || (centre && geometry.second.contains(*centre, geometry.guide->radius_px)))
      queries.push_back({i, centre->cast<float>()});
  }
  if (geometry.guide) sortIntoStrips(queries, geometry.second, features.size());
  return queries;
}

Targets targetsOf(const Features& features, std::span<const Located> queries, float radius,
                  const PairGeometry& geometry) {
  Eigen::AlignedBox2f sought;
  for (const Located& query : queries) sought.extend(query.pixel);
  std::vector<Located> located;
  for (int i = 0; i < std::ssize(features) && !queries.empty(); ++i) {
    const Eigen::Vector2f pixel(features[i].keypoint.x, features[i].keypoint.y);
    if (sought.exteriorDistance(pixel) <= radius) located.push_back({i, pixel});
  }
  if (geometry.guide) sortIntoStrips(located, geometry.second, features.size());
  Targets targets;
  targets.batches.reserve(located.size() / kTargets + 1);
  for (std::size_t i = 0; i < located.size(); i += kTargets)
    targets.batches.emplace_back(features, std::span(located).subspan(i));
  targets.least.assign(targets.batches.size() * kTargets, kNoDistance);
  return targets;
}

/// Marks a keypoint as taken. Returns false if it already was.
bool take(std::vector<bool>& taken, const Keypoint& keypoint) {
  if (keypoint.id >= std::ssize(taken)) taken.resize(2 * keypoint.id + 1);
  return !taken[keypoint.id] && (taken[keypoint.id] = true);
}

}  // namespace

std::vector<Candidate> findCandidates(const Features& first, const Features& second, const PairGeometry& geometry,
                                      double ratio) {
  const float radius =
      geometry.guide ? static_cast<float>(geometry.guide->radius_px) : std::numeric_limits<float>::infinity();
  const std::vector<Located> queries = queriesOf(first, geometry);
  Targets targets = targetsOf(second, queries, radius, geometry);
  std::vector<Choice> choices(first.size());
  Rivals rivals;
  for (std::size_t i = 0; i < queries.size(); i += kQueries) {
    const QueryBatch batch(first, std::span(queries).subspan(i));
    vectorised([&] { compare(batch, radius, targets, rivals); });
    for (int query = 0; query < batch.count; ++query) choices[batch.indices[query]] = choiceOf(rivals, query, ratio);
  }

  std::vector<Candidate> candidates;
  std::vector<bool> first_keypoints;
  std::vector<bool> second_keypoints;
  for (std::size_t i = 0; i < first.size(); ++i) {
    const auto [slot, distance] = choices[i];
    if (slot < 0 || targets.least[slot] != distance) continue;
    const Feature& found = second[targets.batches[slot / kTargets].indices[slot % kTargets]];
    if (take(first_keypoints, first[i].keypoint) && take(second_keypoints, found.keypoint))
      candidates.push_back({&first[i], &found});
  }
  return candidates;
}

}  // namespace triptych::mosaic
