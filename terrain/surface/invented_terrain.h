#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <vector>

#include "terrain/surface/height_field.h"

namespace triptych::terrain {

/// Endless hills on which every scale from 2 km down to 30 m is as steep as the next.
class FractalGround : public HeightField {
 public:
  /// The origin's height is the mean. `relief_m` is from the lowest place to the highest, in a typical 3 km square.
  FractalGround(const nav::Geodetic& origin, double relief_m, std::uint64_t seed);

  [[nodiscard]] std::optional<double> heightAt(const nav::Geodetic& place) const override;
  [[nodiscard]] double spacing() const override { return 30; }
  [[nodiscard]] double heightAt(const Vector2d& north_east) const;
  [[nodiscard]] const nav::Geodetic& origin() const { return origin_; }

 private:
  nav::Geodetic origin_;
  double relief_m_;
  std::uint64_t seed_;
};

/// A simulated terrain model (DTM) of such ground, or of real ground: a grid of heights with errors, which is
/// interpolated.
class SampledGround : public HeightField {
 public:
  struct Options {
    double spacing_m = 30;
    double sigma_m = 2.3;      ///< Of the height at any place: interpolation error plus added noise.
    double shift_sigma_m = 0;  ///< Of where it lies, north and east. Half of that for its height.
  };

  /// The true height at some metres north and east of an origin.
  using TrueHeight = std::function<double(const Vector2d& north_east)>;

  SampledGround(const nav::Geodetic& origin, TrueHeight truth, const Options& options, std::uint64_t seed);
  /// The ground must outlive the model.
  SampledGround(const FractalGround& ground, const Options& options, std::uint64_t seed)
      : SampledGround(
            ground.origin(), [&ground](const Vector2d& at) { return ground.heightAt(at); }, options, seed) {}

  [[nodiscard]] std::optional<double> heightAt(const nav::Geodetic& place) const override;
  [[nodiscard]] double spacing() const override { return spacing_; }

 private:
  [[nodiscard]] double nodeAt(long north, long east) const;

  nav::Geodetic origin_;
  TrueHeight truth_;
  double spacing_;
  std::uint64_t seed_;
  double node_sigma_ = 0;
  Vector3d shift_;  ///< North, east and up.
  /// A direct-mapped cache of nodes. Each slot packs a node's tag and its height as a float.
  mutable std::vector<std::atomic<std::uint64_t>> remembered_;
};

}  // namespace triptych::terrain
