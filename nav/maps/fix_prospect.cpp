#include "nav/maps/fix_prospect.h"

#include <vector>

namespace triptych::nav {

std::optional<FixProspect> prospectAt(const TerrainMap& map, const Geodetic& place) {
  constexpr int kReach = 2;  // Samples on each side. They are two cells apart, which makes a modest footprint.
  std::vector<GroundSample> samples;
  for (int north = -kReach; north <= kReach; ++north) {
    for (int east = -kReach; east <= kReach; ++east) {
      const auto sample = map.sampleAt(movedBy(place, 2 * map.cellSize() * Vector2d(north, east)));
      if (sample) samples.push_back(*sample);
    }
  }
  if (std::ssize(samples) < 2 * kReach * (kReach + 1) || !map.surface->heightAt(place)) return std::nullopt;
  const SlopeTrust trust(samples);
  if (trust.steepest < SlopeTrust::kLeastSlope) return FixProspect::kTooFlat;
  return trust.gentlest < SlopeTrust::kLeastSlope ? FixProspect::kOneWay : FixProspect::kGood;
}

}  // namespace triptych::nav
