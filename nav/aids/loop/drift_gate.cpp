#include "nav/aids/loop/drift_gate.h"

#include <complex>

#include <fmt/format.h>

#include "nav/tracks/triplet.h"

namespace triptych::nav {
namespace {

using Complex = std::complex<double>;

Complex groundOf(const TelemetryBlock& scene, int index, const Vector2d& pixel) {
  const Vector3d ground = scene.groundAt(index, pixel);
  return {ground.x(), ground.y()};
}

}  // namespace

Misclosure misclosureOf(const TelemetryBlock& scene, const ViewPair& pair) {
  const double count = static_cast<double>(pair.pixels.size());
  std::vector<std::pair<Complex, Complex>> grounds;
  Complex earlier_mean;
  Complex later_mean;
  for (const auto& [in_first, in_second] : pair.pixels) {
    auto& [earlier, later] =
        grounds.emplace_back(groundOf(scene, pair.first, in_first), groundOf(scene, pair.second, in_second));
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
DriftGate::DriftGate(const TelemetryBlock& scene, std::span<const int> usable,
                     const std::function<bool(int, int)>& are_matched)
    : scene_(scene),
      along_chain_(scene.block.views.size()),
      from_fix_m_(scene.block.views.size(), std::numeric_limits<double>::infinity()) {
  constexpr double kShareOfPath = 0.1;
  constexpr double kAnglePerHeight = 0.04;
  const std::vector<View>& views = scene.block.views;
  for (std::size_t i = 1; i < usable.size(); ++i) {
    const int before = usable[i - 1];
    const int view = usable[i];

    const double step = (views[view].world_from_camera.position - views[before].world_from_camera.position).norm();
    const Drift gained = are_matched(before, view)
                             ? Drift{kShareOfPath * step, kAnglePerHeight * step / scene.heights[view]}
                             : Drift{step + 3 * scene.heights[view], kPi};
    along_chain_[view] = {along_chain_[before].metres + gained.metres, along_chain_[before].angle + gained.angle};
  }
  const auto spread = [&](auto begin, auto end) {
    for (auto at = begin; at != end; ++at) {
      const PositionPrior& prior = views[*at].position_prior;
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

bool DriftGate::allows(int earlier, int later, const Misclosure& misclosure) const {
  constexpr double kLevelnessShare = 0.3;  // Allows for relief and tilt, which shift, rotate and scale the ground.
  const double metres = std::min(std::abs(along_chain_[later].metres - along_chain_[earlier].metres),
                                 from_fix_m_[earlier] + from_fix_m_[later]);
  const double angle = std::abs(along_chain_[later].angle - along_chain_[earlier].angle) + kLevelnessShare;
  return misclosure.shift.norm() <= metres + kLevelnessShare * scene_.heights[later] &&
         std::abs(misclosure.turn) <= angle && std::abs(std::log(misclosure.scale)) <= angle;
}

void reviewLoops(const Block& block, std::span<UpdateRecord> loops) {
  std::vector<std::vector<std::pair<const TiePoint*, double>>> residuals_by_view(block.views.size());
  for (const TiePoint& point : block.points) {
    for (const ImagePoint& seen : point.seen)
      residuals_by_view[seen.view].emplace_back(&point, residualPx(block, point, seen));
  }
  for (UpdateRecord& record : loops) {
    if (!record.accepted) continue;
    const std::vector<int>& frames = record.frames;
    const auto is_stored = [&](const ImagePoint& seen) { return seen.view == frames[0] || seen.view == frames[1]; };
    int kept = 0;
    double squared_px = 0;
    for (const auto& [point, residual_px] : residuals_by_view[frames[2]]) {
      if (std::ranges::none_of(point->seen, is_stored)) continue;
      ++kept;
      squared_px += square(residual_px);
    }
    record.accepted = kept >= kFewestCommonPoints;
    if (record.accepted) {
      record.residual_px = std::sqrt(squared_px / kept);
    } else {
      record.reason = fmt::format("only {} of its points fit with the other frames", kept);
    }
  }
}

}  // namespace triptych::nav
