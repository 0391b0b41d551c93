#include "app/pipeline/checks/overlap_check.h"

#include <Eigen/Cholesky>
#include <fmt/core.h>

#include "app/results/verdict.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {

std::optional<Check> checkOverlaps(const Solution& solution, const nav::Surface& ground, double sigma_m,
                                   const std::function<mosaic::Matches(const PairResult&)>& matches_of) {
  constexpr std::size_t kMostPairs = 200;
  constexpr std::size_t kMatchesPerPair = 20;
  constexpr double kShareOfRange = 0.005;  // For trees and roofs, which no ground here follows.
  constexpr double kSigmas = 3;
  std::vector<double> tears;
  std::vector<double> allowances;
  for (std::size_t i = 0; i < solution.pairs.size(); i += 1 + solution.pairs.size() / kMostPairs) {
    const FrameResult& first = solution.frames[solution.pairs[i].first];
    const FrameResult& second = solution.frames[solution.pairs[i].second];
    if (first.status != FrameStatus::kMatched || second.status != FrameStatus::kMatched) continue;
    const mosaic::Matches matches = matches_of(solution.pairs[i]);
    for (std::size_t k = 0; k < matches.size(); k += 1 + matches.size() / kMatchesPerPair) {
      if (matches[k].is_inlier == 0) continue;
      const nav::Ray one = first.posed().ray(matches[k].first.pixel());
      const nav::Ray other = second.posed().ray(matches[k].second.pixel());
      const auto here = ground.castRay(solution.world, one);
      const auto there = ground.castRay(solution.world, other);
      if (!here || !there) continue;
      const double parallax = (one.direction / one.direction.z() - other.direction / other.direction.z()).norm();
      tears.push_back((*here - *there).norm());
      allowances.push_back(
          std::hypot(parallax * sigma_m, kShareOfRange * (*here - one.origin).norm() / one.direction.z()));
    }
  }
  if (tears.empty()) return std::nullopt;
  const double tear_m = nav::median(std::move(tears));
  return Check{
      "overlaps", tear_m, kSigmas * nav::median(std::move(allowances)),
      fmt::format("Where frames overlap, half of their ground lies within {} of each other.", lengthText(tear_m)),
      tear_m / 2};
}

}  // namespace triptych::app
