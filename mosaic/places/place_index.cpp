#include "mosaic/places/place_index.h"

#include <bit>
#include <map>
#include <numeric>
#include <random>

#include <tbb/parallel_for.h>

#include "mosaic/image/lanes.h"

namespace triptych::mosaic {
namespace {

constexpr int kBits = 128;
constexpr unsigned kKeyBits = 14;
constexpr unsigned kTables = 8;  // Each takes its key from its own 16 bits.
constexpr std::size_t kBucketSize = 48;
constexpr std::size_t kFeaturesPerFrame = 1000;

std::size_t bucketOf(const std::array<std::uint64_t, 2>& bits, unsigned table) {
  return (std::size_t{table} << kKeyBits) + ((bits[table / 4] >> (16 * (table % 4))) & ((1U << kKeyBits) - 1));
}

}  // namespace

PlaceIndex::PlaceIndex() : projections_(kBits, kDescriptorSize), buckets_(kTables << kKeyBits) {
  std::mt19937 engine(1);
  for (float& entry : projections_.reshaped()) entry = engine() % 2 == 0 ? 1 : -1;
}

/// Uses the largest features, which a higher view still shows. The descriptors are centred on the frame's own mean,
/// which differs little between frames.
std::vector<PlaceIndex::Signature> PlaceIndex::signaturesOf(const Features& features) const {
  std::vector<const Feature*> largest;
  for (const Feature& feature : features) largest.push_back(&feature);
  std::ranges::stable_sort(largest, std::greater(), &Feature::size);
  largest.resize(std::min(largest.size(), kFeaturesPerFrame));
  if (largest.empty()) return {};

  Eigen::MatrixXf roots(kDescriptorSize, largest.size());
  for (int i = 0; i < roots.cols(); ++i) std::ranges::copy(largest[i]->descriptor, roots.col(i).begin());
  roots.colwise() -= Eigen::VectorXf(roots.rowwise().mean());
  const Eigen::MatrixXf projected = projections_ * roots;
  std::vector<Signature> signatures(largest.size());
  for (int i = 0; i < projected.cols(); ++i) {
    signatures[i].angle = largest[i]->angle;
    for (unsigned bit = 0; bit < kBits; ++bit)
      signatures[i].bits[bit / 64] |= std::uint64_t{projected(bit, i) > 0} << (bit % 64);
  }
  return signatures;
}

void PlaceIndex::add(int frame, const Features& features) {
  frames_.resize(std::max<std::size_t>(frames_.size(), frame + 1));
  const std::vector<Signature>& signatures = frames_[frame] = signaturesOf(features);
  for (int i = 0; i < std::ssize(signatures); ++i) {
    for (unsigned table = 0; table < kTables; ++table) {
      std::vector<Posting>& bucket = buckets_[bucketOf(signatures[i].bits, table)];
      if (bucket.size() == kBucketSize)
        std::erase_if(bucket, [&](const Posting& posting) { return frames_[posting.frame].empty(); });
      // A full bucket holds a common, uninformative pattern, so it drops a pseudo-random posting.
      if (bucket.size() == kBucketSize) bucket.erase(bucket.begin() + (frame + i) % std::ssize(bucket));
      bucket.push_back({frame, i, signatures[i].bits[1 - table / 4]});
    }
  }
}

void PlaceIndex::remove(int frame) {
  if (frame < std::ssize(frames_)) frames_[frame] = std::vector<Signature>();
}

TRIPTYCH_KERNEL std::optional<PlaceIndex::Posting> PlaceIndex::nearestTo(const Signature& signature,
                                                                         const Allowed& is_allowed) const {
  constexpr int kMostInHalf = 21;
  int least = 30;  // Bits that differ: about 42 degrees between descriptors.
  std::optional<Posting> nearest;
  for (unsigned table = 0; table < kTables; ++table) {
    for (const Posting& posting : buckets_[bucketOf(signature.bits, table)]) {
      if (std::popcount(posting.other_half ^ signature.bits[1 - table / 4]) > kMostInHalf) continue;
      if (frames_[posting.frame].empty()) continue;
      const auto& bits = frames_[posting.frame][posting.signature].bits;
      const int distance = std::popcount(bits[0] ^ signature.bits[0]) + std::popcount(bits[1] ^ signature.bits[1]);
      if (distance >= least || (is_allowed && !is_allowed(posting.frame))) continue;
      least = distance;
      nearest = posting;
    }
  }
  return nearest;
}

std::vector<int> PlaceIndex::search(const Features& features, std::size_t most, const Allowed& is_allowed) const {
  constexpr int kTurns = 24;
  constexpr double kLeastSigmas = 4;
  if (frames_.empty()) return {};
  const std::vector<Signature> signatures = signaturesOf(features);
  std::vector<std::optional<Posting>> found(signatures.size());
  tbb::parallel_for(std::size_t{0}, found.size(), [&](std::size_t i) {
    found[i] = vectorised([&] { return nearestTo(signatures[i], is_allowed); });
  });
  std::map<int, std::array<int, kTurns>> votes;
  for (std::size_t i = 0; i < found.size(); ++i) {
    const std::optional<Posting>& nearest = found[i];
    if (!nearest) continue;
    const double turns = (frames_[nearest->frame][nearest->signature].angle - signatures[i].angle) / (2 * kPi);
    ++votes[nearest->frame][std::lround((turns + 1) * kTurns) % kTurns];
  }

  // Chance votes fall evenly on all rotations, which gives the level that a true peak must exceed.
  std::multimap<double, int, std::greater<>> by_score;
  for (const auto& [frame, counts] : votes) {
    int peak = 0;
    for (int turn = 0; turn < kTurns; ++turn) peak = std::max(peak, counts[turn] + counts[(turn + 1) % kTurns]);
    const double chance = 2.0 * (std::accumulate(counts.begin(), counts.end(), 0) - peak) / (kTurns - 2);
    if (peak - chance >= kLeastSigmas * std::sqrt(chance + 2)) by_score.emplace(peak - chance, frame);
  }
  std::vector<int> frames;
  for (auto at = by_score.begin(); at != by_score.end() && frames.size() < most; ++at) frames.push_back(at->second);
  return frames;
}

}  // namespace triptych::mosaic
