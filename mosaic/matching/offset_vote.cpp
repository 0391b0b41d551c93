#include "mosaic/matching/offset_vote.h"

#include <numeric>
#include <set>

#include "nav/geometry/rotation.h"

namespace triptych::mosaic {
namespace {

struct Vote {
  Candidate candidate;
  Vector2d offset;
  int likeness = 0;  ///< The descriptors' dot product.
};

std::optional<Vote> voteOf(const Feature& feature, const Features& second, const PairGeometry& geometry) {
  constexpr double kMostTurn = radians(35);
  constexpr double kMostGrowth = 1.6;
  const Vector2d pixel = feature.keypoint.pixel();
  const auto centre = geometry.predict(pixel);
  const auto ahead = geometry.predict(pixel + Vector2d(std::cos(feature.angle), std::sin(feature.angle)));
  if (!centre || !ahead) return std::nullopt;
  const double size = feature.size * (*ahead - *centre).norm();
  const double angle = std::atan2(ahead->y() - centre->y(), ahead->x() - centre->x());
  std::optional<Vote> best;
  for (const Feature& other : second) {
    const Vector2d offset = other.keypoint.pixel() - *centre;
    if (offset.squaredNorm() > square(geometry.guide->radius_px) || other.size > kMostGrowth * size ||
        size > kMostGrowth * other.size || std::abs(nav::wrapAngle(other.angle - angle)) > kMostTurn)
      continue;
    const int likeness =
        std::inner_product(feature.descriptor.begin(), feature.descriptor.end(), other.descriptor.begin(), 0);
    if (!best || likeness > best->likeness) best = Vote{{&feature, &other}, offset, likeness};
  }
  return best;
}

/// The best votes, with no keypoint in two.
std::vector<Vote> votesOf(const Features& first, const Features& second, const PairGeometry& geometry) {
  constexpr double kLeastCosine = 0.8;
  std::vector<Vote> votes;
  for (const Feature& feature : first) {
    const std::optional<Vote> vote = voteOf(feature, second, geometry);
    if (vote && vote->likeness > kLeastCosine * square(kDescriptorLength)) votes.push_back(*vote);
  }
  std::ranges::stable_sort(votes, std::greater(), &Vote::likeness);
  std::array<std::set<int>, 2> taken;
  std::erase_if(votes, [&](const Vote& vote) {
    return !taken[0].insert(vote.candidate.first->keypoint.id).second ||
           !taken[1].insert(vote.candidate.second->keypoint.id).second;
  });
  return votes;
}

}  // namespace

std::vector<Candidate> candidatesByVote(const Features& first, const Features& second, const PairGeometry& geometry) {
  constexpr double kReachShare = 0.008;  // Of the diagonal. It allows for relief, and for a slight turn.
  constexpr double kLead = 1.7;
  const double reach = kReachShare * geometry.second.diagonal();
  const std::vector<Vote> votes = votesOf(first, second, geometry);
  const auto within = [](const Vote& of, double distance) {
    return [&of, distance](const Vote& other) { return (other.offset - of.offset).squaredNorm() < square(distance); };
  };
  std::vector<std::ptrdiff_t> counts;
  counts.reserve(votes.size());
  for (const Vote& vote : votes) counts.push_back(std::ranges::count_if(votes, within(vote, reach)));
  if (votes.empty()) return {};
  const auto peak = std::ranges::max_element(counts);
  const Vote& winner = votes[peak - counts.begin()];
  std::vector<Candidate> candidates;
  for (std::size_t i = 0; i < votes.size(); ++i) {
    if (!within(winner, 3 * reach)(votes[i]) && kLead * static_cast<double>(counts[i]) > static_cast<double>(*peak))
      return {};
    if (within(winner, 1.5 * reach)(votes[i])) candidates.push_back(votes[i].candidate);
  }
  return candidates;
}

}  // namespace triptych::mosaic
