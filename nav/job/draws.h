#pragma once

#include <cstdint>
#include <initializer_list>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// Random numbers seeded by their purpose, so that results do not depend on the order of calls or on threads.
class Draws {
 public:
  Draws(std::initializer_list<std::uint64_t> purpose) {
    for (const std::uint64_t part : purpose) state_ = next() ^ part;
  }

  // SplitMix64's constants.
  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
  }
  /// From 0 to 1.
  double uniform() { return (static_cast<double>(next() >> 11U) + 0.5) * 0x1p-53; }
  Vector2d normal2() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    const double angle = 2 * kPi * uniform();
    return {radius * std::cos(angle), radius * std::sin(angle)};
  }

 private:
  std::uint64_t state_ = 0;
};

inline std::uint64_t bitsOf(long number) {
  return static_cast<std::uint64_t>(number);
}

}  // namespace triptych::nav
