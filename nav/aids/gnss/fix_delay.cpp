#include "nav/aids/gnss/fix_delay.h"

#include <Eigen/SVD>

#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

/// A velocity less what gravity gave it.
struct Gained {
  double t = 0;
  Vector3d velocity;
};

/// In the axes that the body had at first.
std::vector<Gained> gainedByImu(std::span<const ImuSample> samples) {
  std::vector<Gained> gained{{samples[0].t, Vector3d::Zero()}};
  Quaterniond first_from_body = Quaterniond::Identity();
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const double dt = samples[i].t - samples[i - 1].t;
    const Vector3d before = first_from_body * samples[i - 1].force;
    first_from_body *= expRotation((samples[i - 1].rate + samples[i].rate) * dt / 2);
    gained.push_back({samples[i].t, gained.back().velocity + (before + first_from_body * samples[i].force) * dt / 2});
  }
  return gained;
}

std::vector<Gained> gainedByFixes(std::span<const GnssFix> fixes, double from_t, double to_t) {
  constexpr double kShortestStep = 0.45;  // s
  std::vector<Gained> gained;
  for (std::size_t i = 1; i + 1 < fixes.size(); ++i) {
    const GnssFix& fix = fixes[i];
    if (fix.t <= from_t || fix.t >= to_t || (!gained.empty() && fix.t < gained.back().t + kShortestStep)) continue;
    const Vector3d velocity = fix.velocity_ned
                                  ? *fix.velocity_ned
                                  : Vector3d(WorldFrame(fixes[i - 1].position).toWorld(fixes[i + 1].position) /
                                             (fixes[i + 1].t - fixes[i - 1].t));
    gained.push_back({fix.t, velocity - Vector3d(0, 0, kStandardGravity * (fix.t - fixes[0].t))});
  }
  return gained;
}

Vector3d velocityAt(const std::vector<Gained>& gained, double t) {
  const auto after = std::ranges::lower_bound(gained, t, {}, &Gained::t);
  const Gained& before = *std::prev(after);
  return before.velocity + (after->velocity - before.velocity) * (t - before.t) / (after->t - before.t);
}

/// What the best rotation leaves of the squared differences.
double misfitOf(std::span<const Gained> by_fixes, const std::vector<Gained>& by_imu, double delay) {
  Matrix3d products = Matrix3d::Zero();
  double squares = 0;
  for (std::size_t i = 1; i < by_fixes.size(); ++i) {
    const Vector3d measured = by_fixes[i].velocity - by_fixes[i - 1].velocity;
    const Vector3d felt = velocityAt(by_imu, by_fixes[i].t - delay) - velocityAt(by_imu, by_fixes[i - 1].t - delay);
    products += measured * felt.transpose();
    squares += measured.squaredNorm() + felt.squaredNorm();
  }
  return squares -
         2 * products.jacobiSvd().singularValues().dot(Vector3d(1, 1, std::copysign(1, products.determinant())));
}

}  // namespace

std::optional<double> findFixDelay(std::span<const ImuSample> samples, std::span<const GnssFix> fixes,
                                   std::span<const double> delays) {
  constexpr std::size_t kWindow = 10;
  constexpr std::size_t kFewestWindows = 5;
  constexpr double kDistinct = 1.5;
  const auto [least, most] = std::ranges::minmax(delays);
  const std::vector<Gained> by_fixes =
      gainedByFixes(fixes, samples.front().t + most + 0.01, samples.back().t + least - 0.01);
  if (by_fixes.size() < kFewestWindows * kWindow) return std::nullopt;
  const std::vector<Gained> by_imu = gainedByImu(samples);
  std::vector<double> costs;  // Logarithms, so that no one jolt decides.
  for (const double delay : delays) {
    double& cost = costs.emplace_back(0);
    for (std::size_t i = 0; i + kWindow <= by_fixes.size(); i += kWindow)
      cost += std::log(1e-3 + misfitOf(std::span(by_fixes).subspan(i, kWindow), by_imu, delay)) * kWindow /
              static_cast<double>(by_fixes.size());
  }
  const auto [best, worst] = std::ranges::minmax_element(costs);
  return *worst - *best > std::log(kDistinct) ? std::optional(delays[best - costs.begin()]) : std::nullopt;
}

}  // namespace triptych::nav
