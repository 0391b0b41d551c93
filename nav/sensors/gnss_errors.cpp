#include "nav/sensors/gnss_errors.h"

#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

/// The third divided difference of four fixes, scaled so that white noise of their sigmas gives unit variance.
Vector3d roughnessOf(std::span<const GnssFix, 4> fixes) {
  const WorldFrame local(fixes[0].position);
  Vector3d sum = Vector3d::Zero();
  Vector3d variance = Vector3d::Zero();
  for (const GnssFix& fix : fixes) {
    double weight = 1;
    for (const GnssFix& other : fixes) weight /= &other == &fix ? 1 : fix.t - other.t;
    sum += weight * local.toWorld(fix.position);
    variance += (weight * fix.sigmas()).cwiseAbs2();
  }
  return sum.cwiseQuotient(variance.cwiseSqrt());
}

}  // namespace

GnssErrors GnssErrors::of(std::span<const GnssFix> fixes) {
  constexpr std::size_t kFewestFixes = 8;
  constexpr std::size_t kMostTried = 2000;
  constexpr double kChance =
      2.7;  // Over the root of the count: how far the logarithm of white noise's measure may fall.
  constexpr double kLeastWhite = 0.2;  // For one fix a second. Receivers smooth their output, and their errors do step.

  if (fixes.size() < kFewestFixes || fixes[fixes.size() / 2].sigma_h_m < kCarrierPhaseSigma) return {};
  std::vector<double> sizes;
  std::vector<double> intervals;
  for (std::size_t i = 0; i + 4 <= fixes.size(); i += 1 + fixes.size() / kMostTried) {
    const double size = roughnessOf(fixes.subspan(i).first<4>()).norm();
    if (!std::isfinite(size)) continue;
    sizes.push_back(size);
    intervals.push_back(fixes[i + 1].t - fixes[i].t);
  }
  if (sizes.empty()) return {};
  const double shortfall = kChance / std::sqrt(static_cast<double>(sizes.size()));
  const double white = median(std::move(sizes)) / kMedianNorm3d;
  if (white > std::min(std::exp(-shortfall), 0.85)) return {};
  return {std::max(white, kLeastWhite / std::sqrt(std::clamp(median(std::move(intervals)), 0.01, 1.0))),
          std::sqrt(1 - square(white))};
}

double GnssErrors::keptOver(double seconds) {
  constexpr double kCorrelationTime = 150;  // s
  return std::exp(-seconds / kCorrelationTime);
}

}  // namespace triptych::nav
