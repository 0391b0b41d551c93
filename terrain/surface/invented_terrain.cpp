#include "terrain/surface/invented_terrain.h"

#include <bit>

#include "nav/job/draws.h"
#include "nav/maps/terrain_map.h"

namespace triptych::terrain {
namespace {

using nav::bitsOf;
using nav::Draws;

constexpr std::uint64_t kSlots = 256;  // Along each side.

/// Blends the values at the four whole-numbered nodes around a place. `ease` shapes the weights.
template <typename Ease, typename ValueAt>
double blended(const Vector2d& at, const Ease& ease, const ValueAt& value_at) {
  const Eigen::Array2d corner = at.array().floor();
  const auto north = static_cast<long>(corner.x());
  const auto east = static_cast<long>(corner.y());
  const double up = ease(at.x() - corner.x());
  return std::lerp(std::lerp(value_at(north, east), value_at(north + 1, east), up),
                   std::lerp(value_at(north, east + 1), value_at(north + 1, east + 1), up), ease(at.y() - corner.y()));
}

}  // namespace

FractalGround::FractalGround(const nav::Geodetic& origin, double relief_m, std::uint64_t seed)
    : origin_(origin), relief_m_(relief_m), seed_(Draws({seed}).next()) {}

std::optional<double> FractalGround::heightAt(const nav::Geodetic& place) const {
  return heightAt(nav::offsetFrom(origin_, place));
}

double FractalGround::heightAt(const Vector2d& north_east) const {
  constexpr int kOctaves = 6;
  constexpr double kWidestHill = 1000;    // m
  constexpr double kTypicalRange = 1.12;  // Of the sum below, in a 3 km square.
  // Each octave is turned against the last, so that their grids leave no pattern.
  const Matrix2d next = (Matrix2d() << 1.6, -1.2, 1.2, 1.6).finished();
  Vector2d at = north_east / kWidestHill + Vector2d(0.37, 0.61);
  double sum = 0;
  for (int octave = 0; octave < kOctaves; ++octave, at = next * at) {
    sum += std::ldexp(1.0, -octave) * blended(
                                          at, [](double part) { return part * part * (3 - 2 * part); },
                                          [&](long north, long east) {
                                            return Draws({seed_ + octave, bitsOf(north), bitsOf(east)}).uniform() - 0.5;
                                          });
  }
  return origin_.height_m + relief_m_ * sum / kTypicalRange;
}

SampledGround::SampledGround(const nav::Geodetic& origin, TrueHeight truth, const Options& options, std::uint64_t seed)
    : origin_(origin),
      truth_(std::move(truth)),
      spacing_(options.spacing_m),
      seed_(Draws({seed, 1}).next()),
      remembered_(kSlots * kSlots) {
  constexpr int kSamples = 400;
  constexpr double kNodeOverPlace = 1.5;  // Interpolation averages four nodes' noise down by this.
  Draws draws({seed_});
  double lost = 0;
  for (int i = 0; i < kSamples; ++i) {
    const Vector2d place = 1e4 * draws.normal2();
    lost += square(blended(place / spacing_, std::identity(),
                           [&](long north, long east) { return truth_(spacing_ * Vector2d(north, east)); }) -
                   truth_(place)) /
            kSamples;
  }
  node_sigma_ = kNodeOverPlace * std::sqrt(std::max(square(options.sigma_m) - lost, 0.0));
  shift_.head<2>() = options.shift_sigma_m * draws.normal2();
  shift_.z() = options.shift_sigma_m / 2 * draws.normal2().x();
}

std::optional<double> SampledGround::heightAt(const nav::Geodetic& place) const {
  const Vector2d at = (nav::offsetFrom(origin_, place) + shift_.head<2>()) / spacing_;
  return blended(at, std::identity(), [&](long north, long east) { return nodeAt(north, east); }) + shift_.z();
}

double SampledGround::nodeAt(long north, long east) const {
  std::atomic<std::uint64_t>& slot = remembered_[bitsOf(north) % kSlots * kSlots + bitsOf(east) % kSlots];
  const std::uint64_t tag = 1U << 30U | bitsOf(north) / kSlots % 0x8000U << 15U | bitsOf(east) / kSlots % 0x8000U;
  if (const std::uint64_t held = slot.load(std::memory_order_relaxed); held >> 32U == tag)
    return std::bit_cast<float>(static_cast<std::uint32_t>(held));
  const auto height = static_cast<float>(truth_(spacing_ * Vector2d(north, east)) +
                                         node_sigma_ * Draws({seed_, bitsOf(north), bitsOf(east)}).normal2().x());
  slot.store(tag << 32U | std::bit_cast<std::uint32_t>(height), std::memory_order_relaxed);
  return height;
}

}  // namespace triptych::terrain
