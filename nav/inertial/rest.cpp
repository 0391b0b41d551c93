#include "nav/inertial/rest.h"

namespace triptych::nav {
namespace {

constexpr double kSpellSeconds = 0.25;
constexpr std::size_t kMarginSpells = 2;  // Motion begins before it can be told from shaking.
constexpr std::size_t kFewestSpells = 4;

struct Spell {
  RestSpell rest;
  double force_sigma = 0;
};

Spell measureSpell(std::span<const ImuSample> samples, double from) {
  const double to = from + kSpellSeconds;
  Spell spell{{.t = to, .mean = meanSample(samples, from, to)}};
  double count = 0;
  double rate_scatter = 0;
  double force_scatter = 0;
  for (auto at = std::ranges::lower_bound(samples, from, {}, &ImuSample::t); at != samples.end() && at->t < to; ++at) {
    rate_scatter += (at->rate - spell.rest.mean.rate).squaredNorm();
    force_scatter += (at->force - spell.rest.mean.force).squaredNorm();
    ++count;
  }
  spell.rest.rate_sigma = std::sqrt(rate_scatter) / std::max(count, 1.0);
  spell.force_sigma = std::sqrt(force_scatter) / std::max(count, 1.0);
  return spell;
}

bool biasesExplain(const ImuSample& mean, const ImuModel& imu) {
  constexpr double kRateAllowance = 1e-3;  // The Earth's turn and noise.
  constexpr double kForceAllowance = 0.1;  // Gravity's range over the Earth, and scale error.
  return mean.rate.norm() < 4 * imu.gyro_bias + kRateAllowance &&
         std::abs(mean.force.norm() - kStandardGravity) < 4 * imu.accel_bias + kForceAllowance;
}

}  // namespace

std::vector<RestSpell> findInitialRest(std::span<const ImuSample> samples, const ImuModel& imu) {
  std::vector<RestSpell> spells;
  if (samples.empty()) return spells;
  ImuSample typical;
  double from = samples.front().t;
  while (from + kSpellSeconds <= samples.back().t) {
    const Spell spell = measureSpell(samples, from);
    const ImuSample& mean = spell.rest.mean;
    // A spell may differ from the earlier ones by what its own shaking explains, up to a limit.
    const bool steady = (mean.rate - typical.rate).norm() < std::min(0.003 + 4 * spell.rest.rate_sigma, 0.02) &&
                        (mean.force - typical.force).norm() < std::min(0.05 + 4 * spell.force_sigma, 0.15);
    if (!spells.empty() && !steady) break;
    spells.push_back(spell.rest);
    typical.rate += (mean.rate - typical.rate) / static_cast<double>(spells.size());
    typical.force += (mean.force - typical.force) / static_cast<double>(spells.size());
    from = spell.rest.t;
  }
  if (spells.size() < kFewestSpells || !biasesExplain(typical, imu)) return {};
  spells.resize(spells.size() - kMarginSpells);
  return spells;
}

}  // namespace triptych::nav
