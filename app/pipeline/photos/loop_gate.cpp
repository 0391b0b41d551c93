#include "app/pipeline/photos/loop_gate.h"

namespace triptych::app {
namespace {

using Complex = std::complex<double>;

Complex groundOf(const TelemetryBlock& scene, int index, const Vector2d& pixel) {
  const Vector3d ground = scene.groundAt(index, pixel);
  return {ground.x(), ground.y()};
}

}  // namespace

Misclosure misclosureOf(const TelemetryBlock& scene, const mosaic::MatchedPair& pair) {
  const double count = mosaic::countInliers(pair.matches);
  std::vector<std::pair<Complex, Complex>> grounds;
  Complex earlier_mean;
  Complex later_mean;
  for (const mosaic::Match& match : pair.matches) {
    if (match.is_inlier == 0) continue;
    auto& [earlier, later] = grounds.emplace_back(groundOf(scene, pair.first, match.first.pixel()),
                                                  groundOf(scene, pair.second, match.second.pixel()));
    if (pair.first > pair.second) std::swap(earlier, later);
    earlier_mean += earlier / count;
    later_mean += later / count;
  }
  Complex product;
  double spread = 0;
  for (const auto& [earlier, later] : grounds) {
    product += (later - later_mean) * std::conj(earlier - earlier_mean);
    spread += std::norm(earlier - earlier_mean);
  }
  const Complex shift = later_mean - earlier_mean;
  return {{shift.real(), shift.imag()}, std::arg(product), std::abs(product) / spread};
}

// A chain of matched frames drifts by a few hundredths of its length; the bounds are several times that. Across a
// step with no match, anything may have happened within a few footprints.
LoopGate::LoopGate(const TelemetryBlock& scene, std::span<const int> usable, const BlockPairs& pairs,
                   int fewest_inliers)
    : scene_(scene),
      along_chain_(scene.block.views.size()),
      from_fix_m_(scene.block.views.size(), std::numeric_limits<double>::infinity()) {
  constexpr double kShareOfPath = 0.1;
  constexpr double kAnglePerHeight = 0.04;
  const std::vector<nav::View>& views = scene.block.views;
  for (std::size_t i = 1; i < usable.size(); ++i) {
    const int before = usable[i - 1];
    const int view = usable[i];
    const auto pair = pairs.find({before, view});
    const double step = (views[view].world_from_camera.position - views[before].world_from_camera.position).norm();
    const Drift gained = pair != pairs.end() && isStrong(pair->second, fewest_inliers)
                             ? Drift{kShareOfPath * step, kAnglePerHeight * step / scene.heights[view]}
                             : Drift{step + 3 * scene.heights[view], kPi};
    along_chain_[view] = {along_chain_[before].metres + gained.metres, along_chain_[before].angle + gained.angle};
  }
  const auto spread = [&](auto begin, auto end) {
    for (auto at = begin; at != end; ++at) {
      const nav::PositionPrior& prior = views[*at].position_prior;
      if (prior.is_measured) from_fix_m_[*at] = 3 * prior.sigma_h;
      if (at == begin) continue;
      const int last = *std::prev(at);
      from_fix_m_[*at] = std::min(from_fix_m_[*at],
                                  from_fix_m_[last] + std::abs(along_chain_[*at].metres - along_chain_[last].metres));
    }
  };
  spread(usable.begin(), usable.end());
  spread(usable.rbegin(), usable.rend());
}

bool LoopGate::allows(int earlier, int later, const Misclosure& misclosure) const {
  constexpr double kLevelnessShare = 0.3;  // What relief and tilt can move the ground by, and turn or stretch it.
  const double metres = std::min(std::abs(along_chain_[later].metres - along_chain_[earlier].metres),
                                 from_fix_m_[earlier] + from_fix_m_[later]);
  const double angle = std::abs(along_chain_[later].angle - along_chain_[earlier].angle) + kLevelnessShare;
  return misclosure.shift.norm() <= metres + kLevelnessShare * scene_.heights[later] &&
         std::abs(misclosure.turn) <= angle && std::abs(std::log(misclosure.scale)) <= angle;
}

}  // namespace triptych::app
